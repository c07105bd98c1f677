#include "server/store/driver.h"

#include "absl/strings/cord.h"
#include "absl/strings/str_cat.h"

namespace grouppath::server {
namespace {

constexpr char kDiskFullPayload[] = "grouppath/disk-full";

}  // namespace

absl::Status DiskFullError(absl::string_view cause) {
  absl::Status status = absl::UnavailableError(absl::StrCat("the store is unavailable: ", cause));
  status.SetPayload(kDiskFullPayload, absl::Cord());
  return status;
}

bool IsDiskFull(const absl::Status& status) {
  return status.GetPayload(kDiskFullPayload).has_value();
}

}  // namespace grouppath::server
