# The C++ library, for `find_package(valley)`: one header, and the archives behind the target valley::valley.
include(CMakePackageConfigHelpers)

# Adds `target` to the list `archives`, with those of Valley's libraries that it uses.
function(valley_gather_archives target)
  list(APPEND archives ${target})
  get_target_property(used ${target} LINK_LIBRARIES)
  foreach(library IN LISTS used)
    if(library MATCHES "^valley_" AND NOT library IN_LIST archives)
      valley_gather_archives(${library})
    endif()
  endforeach()
  set(archives ${archives} PARENT_SCOPE)
endfunction()
valley_gather_archives(valley_api)

set_target_properties(valley_api PROPERTIES EXPORT_NAME valley)
target_compile_features(valley_api INTERFACE cxx_std_20)
if(VALLEY_SANITIZE)
  target_link_options(valley_api INTERFACE -fsanitize=address,undefined)
endif()
install(TARGETS ${archives} EXPORT valley
  ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/valley
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES ${PROJECT_SOURCE_DIR}/interp/api/valley.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/valley)

get_target_property(native_uses valley_native LINK_LIBRARIES)
string(REGEX MATCH "asmjit" VALLEY_USES_ASMJIT "${native_uses}")
configure_file(valley-config.cmake.in valley-config.cmake @ONLY)
# The interface only grows, so a newer version serves whoever asks for an older one.
write_basic_package_version_file(valley-config-version.cmake COMPATIBILITY AnyNewerVersion)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/valley)
install(EXPORT valley NAMESPACE valley:: FILE valley-targets.cmake DESTINATION ${config_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/valley-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/valley-config-version.cmake
              ${PROJECT_SOURCE_DIR}/cmake/FindCaDiCaL.cmake ${PROJECT_SOURCE_DIR}/cmake/FindGMP.cmake
  DESTINATION ${config_folder})
