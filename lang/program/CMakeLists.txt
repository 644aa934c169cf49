# Each file of stdlib/ becomes a string in the binary.
set(STANDARD_MODULES "")
foreach(module IN ITEMS prelude bag boolean group list map nat queue ring set stack stream tree)
  set(path ${PROJECT_SOURCE_DIR}/stdlib/${module}.vly)
  file(READ ${path} text)
  string(APPEND STANDARD_MODULES "{\"${module}\", R\"valley(${text})valley\"},\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
endforeach()
configure_file(standard_modules.cpp.in standard_modules.cpp @ONLY)

valley_library(program
  SOURCES axioms.cpp budget.cpp check_types.cpp declare.cpp families.cpp foreign_names.cpp infer.cpp lift.cpp load.cpp
          lone_variables.cpp module.cpp name_errors.cpp numerals.cpp options.cpp print_prefix.cpp print_valley.cpp
          program.cpp resolve.cpp scope.cpp show.cpp types.cpp unlift.cpp variables.cpp
          ${CMAKE_CURRENT_BINARY_DIR}/standard_modules.cpp
  USES valley_syntax)
