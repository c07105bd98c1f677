# These tests see the solver through its public headers, and the switch that forces a method. Their
# checker is optimised, since it does about as much arithmetic as the solver.
find_package(Eigen3 REQUIRED)
add_library(solver_test_support STATIC support/checker.cc support/draws.cc support/fit.cc
            support/free_span.cc support/group_penalty.cc support/problem.cc support/reference.cc
            support/smoothed.cc support/stored_compact.cc support/thread_ranks.cc)
target_include_directories(solver_test_support PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_options(solver_test_support PRIVATE -O2)
target_link_libraries(solver_test_support PUBLIC grouppath_solver absl::strings absl::str_format
                      GTest::gtest PRIVATE Eigen3::Eigen)

grouppath_test(solver_test
  SOURCES
    certificate_test.cc
    checker_test.cc
    compact_test.cc
    control_test.cc
    cross_validation_test.cc
    gaps_test.cc
    grid_test.cc
    hard_classes_test.cc
    hard_features_test.cc
    imputation_test.cc
    lemma_test.cc
    memory_test.cc
    methods_test.cc
    options_test.cc
    predict_test.cc
    property_test.cc
    ranks_test.cc
    reference_test.cc
    relax_test.cc
    resampling_test.cc
    resume_test.cc
    stability_test.cc
    untidy_property_test.cc
    untidy_test.cc
    validation_test.cc
  LIBRARIES solver_test_support)
add_subdirectory(internal)
