// Files that a stranger has sent: read from memory, and within the memory that is granted.

#include <cstdint>

#include "absl/strings/str_cat.h"
#include "tables/preview.h"
#include "tests/tables/reading.h"

namespace grouppath::tables {
namespace {

// Reads `content` with the target "y", and grants `budget` bytes.
absl::StatusOr<Observations> ReadWithin(int64_t budget, const std::string& content,
                                        const std::vector<std::string>& exclude = {}) {
  UntrustedFiles files{.content = {{"sent", content}},
                       .make_room = [&](int64_t bytes) { return (budget -= bytes) >= 0; }};
  return ReadForFit({.x_path = "sent", .targets = {"y"}, .exclude = exclude}, v1::FAMILY_GAUSSIAN,
                    {.untrusted = &files});
}

TEST(UntrustedTest, NothingIsOpened) {
  UntrustedFiles files;
  EXPECT_THAT(Error(ReadForFit({.x_path = Write("a,y\n1,2\n3,4\n"), .targets = {"y"}},
                               v1::FAMILY_GAUSSIAN, {.untrusted = &files})),
              HasSubstr("was sent"));
}

TEST(UntrustedTest, NoLibraryOfContainersSeesIt) {
  for (const char* name : {"dense.h5ad.gz", "tenx.h5.gz", "openpyxl.xlsx"}) {
    EXPECT_THAT(Error(ReadWithin(1 << 30, Content(Sample(name)))),
                HasSubstr("a server does not read"));
  }
  for (const char* format : {"h5ad", "xlsx"}) {
    UntrustedFiles files{.content = {{"sent", "a,y\n1,2\n"}},
                         .make_room = [](int64_t) { return true; }};
    EXPECT_THAT(Error(ReadForFit({.x_path = "sent"}, {}, {.format = format, .untrusted = &files})),
                HasSubstr("a server does not read"));
  }
}

TEST(UntrustedTest, NoFileBesideItIsRead) {
  const std::string matrix = "%%MatrixMarket matrix coordinate real general\n2 1 1\n1 1 1\n";
  Write("b\n", "sent/barcodes.tsv");
  Write("g\nh\n", "sent/genes.tsv");
  const std::string path = Write(matrix, "sent/matrix.mtx");
  UntrustedFiles files{.content = {{path, matrix}}, .make_room = [](int64_t) { return true; }};
  EXPECT_THAT(Value(ReadPreview(path, 1, {})).row_names, ElementsAre("b"));
  EXPECT_THAT(Value(ReadPreview(path, 1, {.untrusted = &files})).row_names, IsEmpty());
  EXPECT_THAT(Error(ReadPreview(path.substr(0, path.rfind('/')), 1, {.untrusted = &files})),
              HasSubstr("was sent"));
}

TEST(UntrustedTest, AnExcludedColumnLeavesTheData) {
  const Observations read = Value(ReadWithin(1 << 20, "a,b,y\n1,5,2\n3,6,4\n", {"a"}));
  EXPECT_THAT(TextsOf(read.data.feature_names()), ElementsAre("b"));
  EXPECT_EQ(RowsOf(read.data.x()), (Rows{{5}, {6}}));
  EXPECT_THAT(read.exclude, IsEmpty());
}

TEST(UntrustedTest, AShortFileCannotTakeMuchMemory) {
  constexpr int64_t kBudget = 2 << 20;
  const auto categories = [](int levels) {
    std::string text = "kind,y\n";
    for (int row = 0; row < 2000; ++row) absl::StrAppend(&text, "k", row % levels, "x,", row, "\n");
    return text;
  };
  EXPECT_EQ(Value(ReadWithin(kBudget, categories(5))).data.x().columns(), 5);
  std::string wide;
  for (int column = 0; column < 10'000; ++column) wide += "1,";
  const std::string table = wide + "y\n" + wide + "1\n";
  for (const std::string& content :
       {categories(1000), table, std::string("1 0:1 40000000:1\n"),
        std::string("%%MatrixMarket matrix coordinate real general\n40000000 1 0\n")}) {
    EXPECT_THAT(Error(ReadWithin(kBudget, content)), HasSubstr("the memory that it may have"));
  }
}

TEST(PreviewTest, ShowsTheFirstRowsAndWhatEachColumnHolds) {
  const Preview preview =
      Value(ReadPreview(Write(";dose;kind;code\nr1;1,5;ant;1\nr2;NA;bee;2\nr3;2,5;ant;1\n"), 2,
                        {.text_columns = {"code"}}));
  EXPECT_EQ(std::pair(preview.rows, preview.columns), std::pair(3, 3));
  EXPECT_THAT(preview.row_names, ElementsAre("r1", "r2"));
  EXPECT_THAT(preview.cells, ElementsAre(Texts{"1,5", "ant", "1"}, Texts{"NA", "bee", "2"}));
  using ::testing::FieldsAre;
  EXPECT_THAT(preview.candidates,
              ElementsAre(FieldsAre("dose", false, 1), FieldsAre("kind", true, 0),
                          FieldsAre("code", true, 0)));
  EXPECT_THAT(preview.notes.accounts, ElementsAre(HasSubstr("decimal commas")));
}

}  // namespace
}  // namespace grouppath::tables
