#include "tests/solver/support/reference.h"

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace grouppath::solver::test {

std::vector<double> Reference::operator[](const std::string& field) const {
  return fields.contains(field) ? fields.at(field) : std::vector<double>();
}

double Reference::Number(const std::string& field, double otherwise) const {
  return fields.contains(field) ? fields.at(field).at(0) : otherwise;
}

Problem Reference::ToProblem() const {
  const Reference& self = *this;
  const int rows = static_cast<int>(Number("rows", 1));
  const auto table = [&](const std::string& field) {
    const int columns = static_cast<int>(self[field].size()) / rows;
    return Table{columns > 0 ? rows : 0, columns, self[field]};
  };
  const auto integers = [&](const std::string& field) {
    const std::vector<double> numbers = self[field];
    return std::vector<std::int32_t>(numbers.begin(), numbers.end());
  };

  Problem problem{table("x"), table("y"), self["weights"], table("offset")};
  PathOptions& options = problem.options;
  options.family = Number("multinomial", 0) != 0 ? Family::kMultinomial : Family::kGaussian;
  options.alpha = Number("alpha", 1);
  options.entrywise = Number("entrywise", 0);
  options.lambda = self["lambda"];
  options.n_lambda = static_cast<int>(Number("n_lambda", 100));
  if (fields.contains("lambda_min_ratio")) options.lambda_min_ratio = Number("lambda_min_ratio", 0);
  options.intercept = Number("intercept", 1) != 0;
  options.standardize = Number("standardize", 1) != 0;
  options.standardize_response = Number("standardize_response", 0) != 0;
  options.groups = integers("groups");
  options.penalty_factors = self["penalty_factors"];
  options.exclude = integers("exclude");
  options.lower_limits = self["lower_limits"];
  options.upper_limits = self["upper_limits"];
  options.relax = Number("relax", 0) != 0;
  return problem;
}

std::ostream& operator<<(std::ostream& out, const Reference& reference) {
  return out << reference.name;
}

std::vector<Reference> ReadReferences(const std::string& file_name) {
  const std::string path = std::filesystem::path("tests/solver/reference") / file_name;
  std::ifstream file(path);
  std::map<std::string, Reference> data_sets;
  std::vector<Reference> cases;
  Reference* current = nullptr;
  for (std::string line; std::getline(file, line);) {
    std::istringstream words(line);
    std::string field;
    std::string word;
    if (!(words >> field) || field == "#") continue;
    if (field == "data") {
      words >> word;
      current = &data_sets[word];
    } else if (field == "case") {
      words >> field >> word;
      current = &cases.emplace_back(field, data_sets.at(word).fields);
    } else if (current != nullptr) {
      std::vector<double>& numbers = current->fields[field] = {};
      while (words >> word) numbers.push_back(std::stod(word));
    }
  }
  if (cases.empty()) throw std::runtime_error("no cases in " + path + "; run from the root");
  return cases;
}

}  // namespace grouppath::solver::test
