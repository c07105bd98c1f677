// Reads users' files as the observations that a model is fitted to or assessed on.
//
// Every error is INVALID_ARGUMENT, and names the file, the place and the setting that helps. Column
// names are matched exactly if possible, else whatever their letter case and spacing. In a list of
// columns, a name that no column has may be a pattern, `trait_*`, or a range, `first:last`.

#ifndef TABLES_OBSERVATIONS_H_
#define TABLES_OBSERVATIONS_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/v1/data.pb.h"
#include "grouppath/v1/model.pb.h"
#include "grouppath/v1/predict.pb.h"
#include "tables/delivery.h"
#include "tables/read_options.h"

namespace grouppath::tables {

// Where the observations are. A path of "-" is standard input. With two files, the columns below
// are looked for in `y_path`, then in `x_path`.
struct DataSource {
  // The features, and any other columns.
  std::string x_path;
  // The targets. Empty if one file holds everything.
  std::string y_path;
  // Default: an svmlight file's labels, or the columns of `y_path` with no other role.
  std::vector<std::string> targets;
  // The columns of observation weights, of offsets, of folds and of groups of rows, if any.
  std::string weights;
  std::vector<std::string> offsets;
  std::string fold_column;
  std::string fold_groups;
  // Columns to keep out of the model.
  std::vector<std::string> exclude;
  // Columns that join the features, from any file. The result lists them in `data.reading`, for the
  // caller to give them a penalty factor of 0. For a fitted model they stand, in order, for its
  // own.
  std::vector<std::string> covariates;
  // A third file, as PLINK keeps. Default of `covariates` in a fit: all its columns.
  std::string covariate_path;
  // For a fit.
  Delivery delivery = Delivery::kWhole;
};

struct Observations {
  // Matrices are packed, in either layout. Sparse files stay sparse, and x may be compact.
  v1::Data data;
  // Set if `data` lacks values of x, which only Delivery::kStreamed allows.
  MatrixParts rest_of_x;
  // Never unspecified.
  v1::Family family = v1::FAMILY_GAUSSIAN;
  // For CrossValidationOptions.fold_ids; empty without a fold column.
  std::vector<int32_t> fold_ids;
  // For FitOptions.fold_groups, likewise.
  std::vector<int32_t> fold_groups;
  // For FitOptions.exclude. An excluded column that does not hold only numbers is left out of
  // `data` instead, and is not listed here. So is any dense column of an untrusted file, whose data
  // is stored before there is a fit.
  std::vector<std::string> exclude;
  // For a fit: as those of PredictionRows.
  std::vector<std::string> row_names;
  std::string row_names_heading;
  ReadNotes notes;
};

// Reads data to fit. If `family` is unspecified, text targets mean multinomial and numeric ones
// gaussian, but one column of a few whole numbers is an error that asks for the family. A
// gaussian response may be missing, here and in an assessment, and is then NaN.
absl::StatusOr<Observations> ReadForFit(const DataSource& source, v1::Family family,
                                        const ReadOptions& options);

// The features that a prediction will use, if they are known.
using UsedFeatures = std::function<std::optional<v1::ColumnChoice>()>;

// Reads data on which to assess `model`, of which the points are not used. The features come in the
// model's order. Targets and offsets default to the columns that the model was fitted with. A
// variant that is not `used` need not be there, and is 0.
absl::StatusOr<Observations> ReadForAssessment(const DataSource& source, const v1::Model& model,
                                               const ReadOptions& given,
                                               const UsedFeatures& used = nullptr);

}  // namespace grouppath::tables

#endif  // TABLES_OBSERVATIONS_H_
