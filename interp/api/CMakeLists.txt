valley_library(api
  SOURCES checking.cpp engines.cpp enumeration.cpp execution.cpp insights.cpp inspection.cpp interpreter.cpp
          knowledge.cpp lists.cpp obstacles.cpp ordered.cpp reasoning.cpp results.cpp settings.cpp valley.cpp
  USES valley_check valley_complete valley_formats valley_induct valley_native valley_rewrite)
target_compile_definitions(valley_api PRIVATE VALLEY_VERSION="${PROJECT_VERSION}")
