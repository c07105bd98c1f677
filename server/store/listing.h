// Pages through a tenant's rows, newest first.

#ifndef GROUPPATH_SERVER_STORE_LISTING_H_
#define GROUPPATH_SERVER_STORE_LISTING_H_

#include <cstdint>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "google/protobuf/timestamp.pb.h"
#include "server/store/database.h"

namespace grouppath::server {

struct PageRequest {
  // 0 is the default size.
  int size = 0;
  std::string token;
};

// `select` ends in a WHERE clause on a table called `t`, in which $1 is the tenant. Its first two
// columns are t.id and t.create_time. `add` takes each row of the page and returns its size in the
// reply, so that the page can end before the reply grows too large. Returns the next page's token.
absl::StatusOr<std::string> ListPage(Database& database, const std::string& select,
                                     const std::string& tenant, const PageRequest& page,
                                     absl::FunctionRef<std::size_t(const Row&)> add);

// A stored time, in the API's form.
google::protobuf::Timestamp ToTimestamp(std::int64_t microseconds);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_STORE_LISTING_H_
