// A user's own file is refused quickly if it would take far more memory than it shows.

#include <zlib.h>

#include "absl/cleanup/cleanup.h"
#include "tables/memory.h"
#include "tests/tables/reading.h"

namespace grouppath::tables {
namespace {

std::string Repeated(const std::string& line, int times) {
  std::string text;
  for (int i = 0; i < times; ++i) text += line;
  return text;
}

TEST(Limits, AGzipBombIsRefusedBeforeItIsUnpacked) {
  const std::string path = Write("", "bomb.csv.gz");
  const std::string block = Repeated("0\n", 1 << 16);
  gzFile file = gzopen(path.c_str(), "wb");
  for (int i = 0; i < 160; ++i) ASSERT_GT(gzwrite(file, block.data(), block.size()), 0);
  gzclose(file);
  EXPECT_THAT(Error(ReadSource({.x_path = path})), HasSubstr("unpack it first with gunzip"));
}

TEST(Limits, LinesAndCellsMustFitInTheMemory) {
  const absl::Cleanup restore = [all = Memory()] { SetMemory(all); };
  SetMemory(1 << 20);
  EXPECT_THAT(Error(ReadOne("y\n" + Repeated("0\n", 30'000))),
              AllOf(HasSubstr("30001 lines"), HasSubstr("has 1 MiB of memory")));
  EXPECT_THAT(Error(ReadOne(Repeated("0,", 100'000) + "y\n")), HasSubstr("about 100001 cells"));
  EXPECT_THAT(Error(ReadOne(Repeated("0", 400'000))), HasSubstr("a third of"));
  const std::string padded = "1.5" + Repeated(" ", 100) + "2.5\n";
  EXPECT_EQ(Value(ReadOne("a y\n" + Repeated(padded, 2000))).data.x().rows(), 2000);
}

}  // namespace
}  // namespace grouppath::tables
