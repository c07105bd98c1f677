# The solver's independent checker, for the models that the binary writes.
add_executable(certify certify.cc)
target_compile_options(certify PRIVATE -O0)
target_link_libraries(certify PRIVATE solver_test_support)

# It sees the public headers alone. test_packages.py runs it.
add_executable(first_release first_release.cc)
target_compile_options(first_release PRIVATE -O0)
target_link_libraries(first_release PRIVATE grouppath::client grouppath::solver)

# Never built: test_packages.py builds these as outside projects. This gives clang-tidy their flags.
foreach(library solver client)
  add_executable(example_${library} EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/examples/cpp/${library}.cc)
  target_link_libraries(example_${library} PRIVATE grouppath::${library})
endforeach()
