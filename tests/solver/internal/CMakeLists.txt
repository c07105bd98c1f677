grouppath_test(solver_internal_test SOURCES kernels_test.cc screen_test.cc
               LIBRARIES grouppath_solver)
