valley_library(formats SOURCES load.cpp rec.cpp sorted_builder.cpp USES valley_program)
