// The dashboard's files, which the build takes from dashboard/bundle.

#ifndef GROUPPATH_SERVER_HTTP_PAGE_H_
#define GROUPPATH_SERVER_HTTP_PAGE_H_

#include <span>
#include <string_view>

namespace grouppath::server::http {

struct PageFile {
  const char* path;
  const char* type;
  std::string_view content;
};

std::span<const PageFile> PageFiles();

}  // namespace grouppath::server::http

#endif  // GROUPPATH_SERVER_HTTP_PAGE_H_
