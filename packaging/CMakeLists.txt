# What `cmake --install` puts where, and the Debian package. Nothing installed knows the prefix, so it can be moved.
include(GNUInstallDirs)
set(data ${CMAKE_INSTALL_DATADIR})

install(TARGETS valley)
configure_file(valley.1.in valley.1 @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/valley.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion/valley.bash DESTINATION ${data}/bash-completion/completions RENAME valley)
install(FILES completion/valley.zsh DESTINATION ${data}/zsh/site-functions RENAME _valley)
install(FILES completion/valley.fish DESTINATION ${data}/fish/vendor_completions.d)
install(DIRECTORY editor DESTINATION ${data}/valley)

# The pages link to each other and to the examples, so they keep their places.
install(FILES copyright ${PROJECT_SOURCE_DIR}/LICENSE ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/programs ${PROJECT_SOURCE_DIR}/stdlib TYPE DOC
  PATTERN bench EXCLUDE)

# The licences of the code that is compiled into the binary ask that their notices go with it.
foreach(package IN ITEMS libasmjit-dev libcadical-dev libcli11-dev libfmt-dev libgmp-dev libreadline-dev libncurses-dev
                         nlohmann-json3-dev tao-pegtl-dev)
  install(FILES /usr/share/doc/${package}/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR}/notices RENAME ${package} OPTIONAL)
endforeach()

include(Library.cmake)
include(Debian.cmake)
