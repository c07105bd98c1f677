find_package(GTest REQUIRED)
include(GoogleTest)

# A test that runs this long has hung. Sanitizers slow the solver about twentyfold.
set(test_seconds 300)
if(GROUPPATH_SANITIZE)
  set(test_seconds 3000)
endif()

# grouppath_test(NAME SOURCES file… LIBRARIES target…) builds one test program for CTest.
function(grouppath_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "" "SOURCES;LIBRARIES")
  add_executable(${name} ${test_SOURCES})
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR})
  # Unoptimised tests build in half the time.
  target_compile_options(${name} PRIVATE -O0)
  target_link_libraries(${name} PRIVATE ${test_LIBRARIES} GTest::gmock GTest::gtest_main)
  # Tests run in the project's root, and name their files from there.
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} PROPERTIES TIMEOUT ${test_seconds})
endfunction()

add_subdirectory(solver)
if(GROUPPATH_BUILD_SERVICE)
  add_subdirectory(model)
  add_subdirectory(server)
  add_subdirectory(client)
  add_subdirectory(tables)
  add_subdirectory(end_to_end)
  add_subdirectory(fuzz)
endif()
