# Never built: test_packages.py builds these as outside projects. This gives clang-tidy their flags.
foreach(library solver client)
  add_executable(example_${library} EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/examples/cpp/${library}.cc)
  target_link_libraries(example_${library} PRIVATE grouppath::${library})
endforeach()
