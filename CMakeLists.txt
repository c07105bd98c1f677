cmake_minimum_required(VERSION 3.25)
project(grouppath VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Certified group-penalised multiresponse and multinomial regression paths")

option(GROUPPATH_BUILD_SERVICE "Build the server, client and command line, which need gRPC" ON)
option(GROUPPATH_BUILD_TESTS "Build the tests" OFF)
option(GROUPPATH_BUILD_BENCHMARKS "Build the benchmark drivers" OFF)

include(cmake/compiler.cmake)

find_package(absl REQUIRED)

add_subdirectory(solver)
if(GROUPPATH_BUILD_SERVICE)
  add_subdirectory(proto)
  add_subdirectory(server)
  add_subdirectory(client)
  add_subdirectory(cli)
endif()
if(GROUPPATH_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(GROUPPATH_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
