// Missing values: which are refused, and what the user can do about them.

#ifndef TABLES_DATA_COMPLETENESS_H_
#define TABLES_DATA_COMPLETENESS_H_

#include <map>
#include <span>
#include <string>
#include <vector>

#include "tables/data/column.h"
#include "tables/data/inputs.h"

namespace grouppath::tables {

// Where a row must have a value.
struct Needed {
  std::vector<Column> features;
  // The same for all of a sparse x that has no columns.
  bool sparse_x = true;
  std::vector<Column> others;
  // A model's levels for those of `features` that hold categories. None of them is a missing value.
  std::map<Column, std::span<const std::string>> levels;
};

// Refuses a row that lacks a value that is `needed`, or with `drop_incomplete` leaves it out. Only
// if `fitting` could the user do without a column, or have it filled.
void RequireComplete(Inputs& inputs, const Needed& needed, bool fitting, ReadNotes& notes);

// Refuses any of `columns` that has several rows and no value.
void RefuseEmptyColumns(const Inputs& inputs, const std::vector<Column>& columns, bool fitting);

// Refuses `targets` if none of them has a value, and so there is nothing to `verb`.
void RefuseEmptyTargets(const std::vector<Column>& targets, const char* verb);

}  // namespace grouppath::tables

#endif  // TABLES_DATA_COMPLETENESS_H_
