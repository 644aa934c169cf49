valley_library(program SOURCES budget.cpp program.cpp USES valley_term)
