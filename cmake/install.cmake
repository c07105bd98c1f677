# What `cmake --install` installs: the components runtime (the binary, the manual and the API's
# definition), development (the libraries and their public headers) and mpi (grouppath-mpi).

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/grouppath)

# Installs what find_package(grouppath COMPONENTS name) loads: its library, and the further
# libraries that are named.
function(grouppath_install_library name)
  foreach(library ${name} ${ARGN})
    set_target_properties(grouppath_${library} PROPERTIES EXPORT_NAME ${library})
    install(TARGETS grouppath_${library} EXPORT grouppath-${name} COMPONENT development
            INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  endforeach()
  install(EXPORT grouppath-${name} NAMESPACE grouppath:: DESTINATION ${config_folder}
          COMPONENT development)
endfunction()

grouppath_install_library(solver_base)
if(TARGET grouppath_solver)
  grouppath_install_library(solver)
  install(DIRECTORY solver/include/ TYPE INCLUDE COMPONENT development)
endif()

if(TARGET grouppath_client)
  grouppath_install_library(client model_base messages stubs)
  install(DIRECTORY client/include/ TYPE INCLUDE COMPONENT development)
  foreach(name data fit model options predict)
    install(FILES ${PROJECT_BINARY_DIR}/proto/grouppath/v1/${name}.pb.h
            DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/grouppath/v1 COMPONENT development)
  endforeach()
endif()

write_basic_package_version_file(grouppath-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/grouppath-config.cmake ${PROJECT_BINARY_DIR}/grouppath-config-version.cmake
        DESTINATION ${config_folder} COMPONENT development)

if(TARGET grouppath)
  install(TARGETS grouppath COMPONENT runtime)
  install(DIRECTORY proto/grouppath DESTINATION ${CMAKE_INSTALL_DATADIR}/grouppath/proto
          COMPONENT runtime)
  install(DIRECTORY docs/ TYPE DOC COMPONENT runtime)
endif()

if(TARGET grouppath-mpi)
  # It is optional because `./dev build` leaves it unbuilt, even in a build that has the target.
  install(TARGETS grouppath-mpi OPTIONAL COMPONENT mpi)
endif()
