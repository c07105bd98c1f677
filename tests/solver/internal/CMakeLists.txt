grouppath_test(solver_internal_test SOURCES growing_factor_test.cc kernels_test.cc screen_test.cc
               LIBRARIES grouppath_solver)
