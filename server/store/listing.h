// Pages through a tenant's rows, newest first.

#ifndef GROUPPATH_SERVER_STORE_LISTING_H_
#define GROUPPATH_SERVER_STORE_LISTING_H_

#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "google/protobuf/repeated_field.h"
#include "model/common/status_macros.h"
#include "server/store/database.h"

namespace grouppath::server {

// `select` ends in a WHERE clause on a table called `t`, in which $1 is the tenant. Its first two
// columns are t.id and t.create_time. `add` takes each row of the page and returns its size in the
// reply, so that the page can end before the reply grows too large. Returns the next page's token.
// A `page_size` of 0 is the default size.
absl::StatusOr<std::string> ListPage(Database& database, const std::string& select,
                                     const std::string& tenant, int page_size,
                                     const std::string& page_token,
                                     absl::FunctionRef<std::size_t(const Row&)> add);

// Answers one of the API's requests for a list. `convert` makes an entry of `items` from each row.
template <typename Request, typename Response, typename Item>
absl::StatusOr<Response> List(Database& database, const std::string& select,
                              const std::string& tenant, const Request& request,
                              google::protobuf::RepeatedPtrField<Item>* (Response::*items)(),
                              Item (*convert)(std::span<const Cell>)) {
  Response page;
  const auto add = [&](const Row& row) {
    return (*(page.*items)()->Add() = convert(row)).ByteSizeLong();
  };
  ASSIGN_OR_RETURN(
      *page.mutable_next_page_token(),
      ListPage(database, select, tenant, request.page_size(), request.page_token(), add));
  return page;
}

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_STORE_LISTING_H_
