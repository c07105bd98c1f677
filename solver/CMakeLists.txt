# The public types and the model at a λ, which need only Abseil. The client links no more than this.
add_library(grouppath_solver_base evaluation/interpolation.cc matrices/compact_values.cc
            problem/messages.cc)
target_include_directories(grouppath_solver_base
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(grouppath_solver_base
  PUBLIC absl::function_ref absl::status absl::statusor absl::strings)
target_compile_features(grouppath_solver_base PUBLIC cxx_std_20)
# It counts the calls of every genotype.
target_compile_options(grouppath_solver_base PRIVATE -O2)
if(NOT (GROUPPATH_BUILD_SERVICE OR GROUPPATH_BUILD_SOLVER))
  return()
endif()

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(hwy REQUIRED)
find_package(TBB REQUIRED)

set(kernels
  kernels/cholesky.cc
  kernels/dense_products.cc
  kernels/elementwise.cc
  kernels/narrow_columns.cc
  kernels/narrow_products.cc
  kernels/newton_vectors.cc
  kernels/packing.cc
  kernels/panel.cc
  kernels/parallel.cc
  kernels/simd.cc
  kernels/softmax.cc
  kernels/sparse_products.cc)
add_library(grouppath_solver
  ${kernels}
  algorithms/blockwise.cc
  algorithms/certificate.cc
  algorithms/cost_model.cc
  algorithms/extrapolation.cc
  algorithms/iterate.cc
  algorithms/newton/active_set.cc
  algorithms/newton/cholesky_preconditioner.cc
  algorithms/newton/exact_preconditioner.cc
  algorithms/newton/gram.cc
  algorithms/newton/growing_factor.cc
  algorithms/newton/loss_hessian.cc
  algorithms/newton/low_rank_preconditioner.cc
  algorithms/newton/newton_steps.cc
  algorithms/newton/newton_system.cc
  algorithms/newton/shared_factors.cc
  algorithms/point_solver.cc
  algorithms/scales/anderson.cc
  algorithms/scales/clusters.cc
  algorithms/scales/scale_step.cc
  algorithms/scales/scale_sweeps.cc
  algorithms/screen.cc
  algorithms/twins.cc
  evaluation/cross_validation.cc
  evaluation/error_curves.cc
  evaluation/folds.cc
  evaluation/link.cc
  evaluation/partition.cc
  evaluation/scorer.cc
  evaluation/stability.cc
  families/gaussian.cc
  families/multinomial.cc
  imputation/fill_values.cc
  imputation/filling.cc
  imputation/imputed.cc
  matrices/compact.cc
  matrices/compact_design.cc
  matrices/dense.cc
  matrices/narrow_reader.cc
  matrices/sparse.cc
  matrices/split.cc
  path/continuation.cc
  path/early_stop.cc
  path/exact_fit.cc
  path/grid.cc
  path/path.cc
  path/relaxer.cc
  path/warnings.cc
  problem/basis.cc
  problem/coefficients.cc
  problem/columns.cc
  problem/compression.cc
  problem/gaps.cc
  problem/line_products.cc
  problem/penalty.cc
  problem/problem.cc
  problem/ranks.cc
  problem/sample.cc
  validation/data.cc
  validation/options.cc)
target_include_directories(grouppath_solver PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(grouppath_solver PUBLIC grouppath_solver_base
                      PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen> hwy::hwy TBB::tbb)
add_library(grouppath::solver ALIAS grouppath_solver)
target_compile_options(grouppath_solver PRIVATE $<$<CONFIG:Release>:-O3> $<$<CONFIG:Sanitize>:-O1>
                       -fno-math-errno)
include(${PROJECT_SOURCE_DIR}/cmake/simd.cmake)
target_compile_definitions(grouppath_solver PRIVATE EIGEN_DONT_PARALLELIZE ${simd_definitions})

# The algorithms are compiled together, which also lets them inline each other. Highway compiles each
# kernel file several times over, so those stay apart.
include(${PROJECT_SOURCE_DIR}/cmake/unity.cmake)
set_source_files_properties(${kernels} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
grouppath_unity(grouppath_solver)
