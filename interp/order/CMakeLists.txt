find_package(CaDiCaL REQUIRED)

valley_library(order
  SOURCES
    ac_path_order.cpp associative_path_order.cpp theories.cpp
    circuit.cpp encoding.cpp knuth_bendix_order.cpp order.cpp parse_order.cpp path_order.cpp polynomial_order.cpp
    search.cpp show_order.cpp
  USES valley_program CaDiCaL::CaDiCaL)
