find_package(hwy REQUIRED)

add_executable(grouppath_bench_kernels limits.cc main.cc)
target_include_directories(grouppath_bench_kernels PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_options(grouppath_bench_kernels PRIVATE -O3)
target_link_libraries(grouppath_bench_kernels PRIVATE grouppath_solver hwy::hwy)
