valley_library(formats
  SOURCES ari.cpp clausify.cpp first_order.cpp load.cpp phrase.cpp reading.cpp rec.cpp sorted_builder.cpp statement.cpp
          tip.cpp tip_lifting.cpp tip_scope.cpp tip_terms.cpp
          tptp.cpp trs.cpp vocabulary.cpp write.cpp write_tptp.cpp write_trs.cpp write_valley.cpp
          maude_builtins.cpp write_maude.cpp
  USES valley_program)
