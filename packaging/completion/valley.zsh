#compdef valley
# Completion of valley's commands, flags and files for zsh.

local -a subcommands=(
  'run:run the statements of a file'
  'complete:complete the rules and equations of a file'
  'prove:prove the conjectures of a file, or a goal'
  'check:check the rules of a file'
  'convert:write a file in another format'
  'help:show the help of a command'
)
local curcontext=$curcontext state state_descr line
local -A opt_args

_arguments -C -S \
  '(- *)'{-h,--help}'[show the help]' \
  '(- *)--version[show the version]' \
  '*-e[run this statement]:statement: ' \
  '-i[start the REPL with the file loaded]' \
  '--engine=[what runs a statement]:engine:(auto native bytecode reference)' \
  '--graph=[draw each eval and solve for Graphviz]:file:_files' \
  '--graph-nodes=[the most nodes in a picture]:number: ' \
  '--jobs=[threads for the searches that use several]:number: ' \
  '--limit=[how many answers solve looks for]:number:(all)' \
  '--memory=[memory limit, such as 200M]:size: ' \
  '--only=[the one property to check]:property:(orthogonality termination confluence exhaustiveness)' \
  '--order=[the reduction order]:order:(lpo rpo kbo apo poly)' \
  '--output=[how results are printed]:form:(text json competition)' \
  '--save=[write the result to this file]:file:_files' \
  '--search=[how solve searches]:search:(fair depth)' \
  '--stats[show the engine, counts, time and memory]' \
  '--steps=[step limit]:number: ' \
  '--strategy=[for conditional equations]:strategy:(decreasing unit)' \
  '--timeout=[time limit]:seconds:(none)' \
  '--to=[the format to write]:format:(vly trs ari tptp maude)' \
  '--trace[show each step]' \
  '1: :->first' \
  '*: :->later' && return

local result=1
if [[ $state == first || ($state == later && $line[1] == help) ]]; then
  _describe command subcommands && result=0
fi
if [[ -n $state && $line[1] != help ]]; then
  _files && result=0
fi
return result
