# `cpack` runs this on the files that are about to be packed, where Debian's places differ from the usual ones.
set(share ${CPACK_TEMPORARY_DIRECTORY}/usr/share)
file(RENAME ${share}/zsh/site-functions ${share}/zsh/vendor-completions)
execute_process(COMMAND gzip -9n ${share}/man/man1/valley.1 COMMAND_ERROR_IS_FATAL ANY)
# Every Debian system has this text, in /usr/share/common-licenses.
file(REMOVE ${share}/doc/valley/LICENSE)
