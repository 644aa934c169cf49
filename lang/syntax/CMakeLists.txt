find_package(pegtl REQUIRED GLOBAL)

valley_library(syntax
  SOURCES diagnostic.cpp encoding.cpp habits.cpp layout.cpp lexer.cpp nesting.cpp operators.cpp parser.cpp report.cpp sources.cpp
          syntax_error.cpp unicode.cpp
  USES valley_term $<BUILD_INTERFACE:taocpp::pegtl>)
