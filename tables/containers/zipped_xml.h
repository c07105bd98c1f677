// Streams the XML files in a zip archive, of which a workbook is made.

#ifndef TABLES_CONTAINERS_ZIPPED_XML_H_
#define TABLES_CONTAINERS_ZIPPED_XML_H_

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "tables/base/file_bytes.h"

struct zip;

namespace grouppath::tables {

// Names of elements and attributes come without their namespace's prefix.
struct XmlElement {
  // Empty if there is none.
  std::string_view Attribute(std::string_view attribute) const;

  std::string_view name;
  // Names and values in turn, then null.
  const char** attributes;
};

// Either may be empty, and either may refuse.
struct XmlVisitor {
  std::function<void(const XmlElement&)> open;
  // `text` is what the element holds after its last child.
  std::function<void(std::string_view name, std::string_view text)> close;
};

class ZippedXml {
 public:
  // `file` must outlive it.
  explicit ZippedXml(const File& file);

  bool Has(const std::string& part) const;
  // Refuses a part that is absent, damaged, or would unpack to something huge.
  void Parse(const std::string& part, const XmlVisitor& visitor) const;

 private:
  const File& file_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
};

}  // namespace grouppath::tables

#endif  // TABLES_CONTAINERS_ZIPPED_XML_H_
