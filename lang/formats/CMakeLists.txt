valley_library(formats
  SOURCES ari.cpp clausify.cpp load.cpp phrase.cpp reading.cpp rec.cpp sorted_builder.cpp statement.cpp tptp.cpp trs.cpp
          vocabulary.cpp
  USES valley_program)
