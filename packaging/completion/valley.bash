# Completion of valley's commands, flags and files for bash.

_valley() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} choices
  # Bash splits `--flag=value` into three words.
  if [[ $word == = ]]; then
    word=
  elif [[ $before == = ]]; then
    before=${COMP_WORDS[COMP_CWORD - 2]}
  fi

  local commands='run complete prove check convert help'
  case $before in
    --engine) choices='auto native bytecode reference' ;;
    --limit) choices='all' ;;
    --only) choices='orthogonality termination confluence exhaustiveness' ;;
    --order) choices='lpo rpo kbo apo poly' ;;
    --output) choices='text json competition' ;;
    --search) choices='fair depth' ;;
    --strategy) choices='decreasing unit' ;;
    --timeout) choices='none' ;;
    --to) choices='vly trs ari tptp maude' ;;
    -e | --graph-nodes | --jobs | --memory | --steps) choices= ;;
    help) choices=$commands ;;
    *)
      if [[ $word == -* ]]; then
        choices='-e -h -i --engine --graph --graph-nodes --help --jobs --limit --memory --only --order --output --save
          --search --stats --steps --strategy --timeout --to --trace --version'
      else
        # Valley tells a format by the content too, so any file will do.
        compopt -o filenames 2>/dev/null
        mapfile -t COMPREPLY < <(
          ((COMP_CWORD > 1)) || compgen -W "$commands" -- "$word"
          compgen -f -- "$word"
        )
        return
      fi
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -F _valley valley
