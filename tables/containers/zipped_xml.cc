#include "tables/containers/zipped_xml.h"

#include <expat.h>
#include <zip.h>

#include <algorithm>
#include <exception>

#include "tables/base/refusal.h"

namespace grouppath::tables {
namespace {

// A sheet's cells each have their own address, so even one of zeros shrinks only some 30 times.
// Small parts may shrink as they like.
constexpr uint64_t kMostCompression = 200;
constexpr uint64_t kSmallPart = 16 << 20;
// A workbook's elements nest about ten deep, and the parser keeps each open one.
constexpr int kDeepestElement = 200;

std::string_view WithoutPrefix(std::string_view name) { return name.substr(name.find(':') + 1); }

// Carries a refusal around the parser, which is written in C.
struct XmlContext {
  void Guard(const auto& step) {
    if (failure) return;
    try {
      step();
    } catch (...) {
      failure = std::current_exception();
      XML_StopParser(parser, XML_FALSE);
    }
  }

  XML_Parser parser;
  const XmlVisitor& visitor;
  std::string text;
  int depth = 0;
  std::exception_ptr failure;
};

void SetXmlHandlers(XmlContext& context) {
  XML_SetUserData(context.parser, &context);
  XML_SetElementHandler(
      context.parser,
      [](void* data, const char* name, const char** attributes) {
        XmlContext& self = *static_cast<XmlContext*>(data);
        self.text.clear();
        if (++self.depth > kDeepestElement) XML_StopParser(self.parser, XML_FALSE);
        if (self.visitor.open)
          self.Guard([&] { self.visitor.open({WithoutPrefix(name), attributes}); });
      },
      [](void* data, const char* name) {
        XmlContext& self = *static_cast<XmlContext*>(data);
        --self.depth;
        if (self.visitor.close)
          self.Guard([&] { self.visitor.close(WithoutPrefix(name), self.text); });
        self.text.clear();
      });
  XML_SetCharacterDataHandler(context.parser, [](void* data, const char* text, int size) {
    XmlContext& self = *static_cast<XmlContext*>(data);
    self.Guard([&] { self.text.append(text, size); });
  });
  // A workbook has no document type, which could define entities that grow without end.
  XML_SetStartDoctypeDeclHandler(
      context.parser, [](void* data, const char*, const char*, const char*, int) {
        XML_StopParser(static_cast<XmlContext*>(data)->parser, XML_FALSE);
      });
}

}  // namespace

std::string_view XmlElement::Attribute(std::string_view attribute) const {
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    if (WithoutPrefix(pair[0]) == attribute) return pair[1];
  }
  return {};
}

ZippedXml::ZippedXml(const File& file) : file_(file), archive_(nullptr, zip_discard) {
  zip_source_t* source = zip_source_buffer_create(file.bytes.data(), file.bytes.size(), 0, nullptr);
  if (source == nullptr) throw std::bad_alloc();
  archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
  if (archive_) return;
  zip_source_free(source);
  Refuse(file.name,
         " is an Excel workbook or another zip archive, but is damaged or cut short; "
         "save it again, or save its sheet as CSV");
}

bool ZippedXml::Has(const std::string& part) const {
  return zip_name_locate(archive_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
}

void ZippedXml::Parse(const std::string& part, const XmlVisitor& visitor) const {
  const auto damaged = [&](const auto&... why) {
    Refuse(file_.name, " is damaged: its part ", Quoted(part), " ", why...);
  };
  zip_stat_t facts;
  if (zip_stat(archive_.get(), part.c_str(), ZIP_FL_NOCASE, &facts) != 0) damaged("is absent");
  const uint64_t packed = std::min<uint64_t>(facts.comp_size, file_.bytes.size());
  if (facts.size >
      std::min<uint64_t>(LargestSize(), std::max(kSmallPart, kMostCompression * packed))) {
    Refuse(file_.name, ": its part ", Quoted(part), " would unpack from ", packed >> 10, " KiB to ",
           facts.size >> 20, " MiB, which is over ", kMostCompression,
           " times as much, or over a third of this machine's memory");
  }
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> stream(
      zip_fopen_index(archive_.get(), facts.index, 0), zip_fclose);
  if (!stream) damaged("cannot be unpacked");
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate(nullptr),
                                                                       XML_ParserFree);
  if (!parser) throw std::bad_alloc();
  XmlContext context{.parser = parser.get(), .visitor = visitor};
  SetXmlHandlers(context);

  std::string block(1 << 16, '\0');
  for (uint64_t left = facts.size;;) {
    const zip_int64_t got = zip_fread(stream.get(), block.data(), block.size());
    if (got < 0 || static_cast<uint64_t>(got) > left) damaged("cannot be unpacked");
    left -= got;
    const XML_Status status =
        XML_Parse(parser.get(), block.data(), static_cast<int>(got), got == 0 ? 1 : 0);
    if (context.failure) std::rethrow_exception(context.failure);
    if (status != XML_STATUS_OK) damaged("is not the XML of a workbook");
    if (got == 0) return;
  }
}

}  // namespace grouppath::tables
