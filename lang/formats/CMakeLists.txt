valley_library(formats
  SOURCES ari.cpp clausify.cpp first_order.cpp load.cpp maude_builtins.cpp phrase.cpp reading.cpp rec.cpp
          sorted_builder.cpp statement.cpp tip.cpp tip_instances.cpp tip_lifting.cpp tip_scope.cpp tip_terms.cpp tptp.cpp
          trs.cpp vocabulary.cpp write.cpp write_maude.cpp write_tptp.cpp write_trs.cpp write_valley.cpp
  USES valley_program)
