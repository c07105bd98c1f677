#include "server/store/listing.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "model/common/limits.h"
#include "model/common/text.h"

namespace grouppath::server {

absl::StatusOr<std::string> ListPage(Database& database, const std::string& select,
                                     const std::string& tenant, int page_size,
                                     const std::string& page_token,
                                     absl::FunctionRef<std::size_t(const Row&)> add) {
  if (page_size < 0) {
    return absl::InvalidArgumentError(
        absl::StrCat("page_size is ", page_size, ", but must be at least 0"));
  }
  const int size = page_size == 0 ? 50 : std::min(page_size, 500);

  // A token is the time and id of the last row delivered, so rows that come or go shift nothing.
  std::int64_t time = std::numeric_limits<std::int64_t>::max();
  std::pair<std::string, std::string> last;
  if (!page_token.empty()) {
    std::string plain;
    if (absl::WebSafeBase64Unescape(page_token, &plain)) last = absl::StrSplit(plain, ' ');
    if (!absl::SimpleAtoi(last.first, &time) || last.second.empty()) {
      return absl::InvalidArgumentError(absl::StrCat(
          "page_token is ", Quote(page_token), ", but must be a next_page_token from this call"));
    }
  }

  return database.Read([&](Session& session) -> absl::StatusOr<std::string> {
    const std::vector<Row> rows =
        session.Run(select +
                        " AND (t.create_time, t.id) < ($2, $3)"
                        " ORDER BY t.create_time DESC, t.id DESC LIMIT $4",
                    tenant, time, last.second, size + 1);
    std::size_t bytes = 0;
    for (std::size_t next = 0; next < rows.size(); bytes += add(rows[next++])) {
      if (std::cmp_less(next, size) && bytes < kPartBytes) continue;
      const Row& row = rows[next - 1];
      return absl::WebSafeBase64Escape(absl::StrCat(row[1].integer, " ", row[0].bytes));
    }
    return "";
  });
}

}  // namespace grouppath::server
