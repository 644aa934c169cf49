find_package(CaDiCaL REQUIRED)

valley_library(order
  SOURCES
    circuit.cpp encoding.cpp knuth_bendix_order.cpp order.cpp parse_order.cpp path_order.cpp polynomial_order.cpp
    search.cpp show_order.cpp
  USES valley_program CaDiCaL::CaDiCaL)
