#include <algorithm>
#include <cmath>

#include "tables/prediction_rows.h"
#include "tests/tables/reading.h"

namespace grouppath::tables {
namespace {

using std::string_literals::operator""s;

const Rows kX = {{1, 0, 2}, {0, 3, 0}};
constexpr std::string_view kY = "y\np\nq\n";
constexpr std::string_view kSparse = "%%MatrixMarket matrix coordinate real general\n";

template <typename T>
std::string Npy(const std::string& type, const std::string& shape, const std::vector<T>& values,
                bool fortran = false) {
  const std::string header = "{'descr': '" + type +
                             "', 'fortran_order': " + (fortran ? "True" : "False") +
                             ", 'shape': " + shape + ", }\n";
  std::string bytes = "\x93NUMPY\x01\x00"s + static_cast<char>(header.size()) + '\0' + header;
  for (const T& value : values) {
    std::string item(reinterpret_cast<const char*>(&value), sizeof value);
    if (type.front() == '>') std::ranges::reverse(item);
    bytes += item;
  }
  return bytes;
}

absl::StatusOr<Observations> ReadSvmlight(std::string_view text, const ReadOptions& options = {}) {
  return ReadForFit({.x_path = Write(text, "data.svm")}, v1::FAMILY_MULTINOMIAL, options);
}

TEST(Npy, EveryOrderAndTypeReadsTheSame) {
  for (const std::string& x : {
           Npy<double>("<f8", "(2, 3)", {1, 0, 2, 0, 3, 0}),
           Npy<float>(">f4", "(2, 3)", {1, 0, 0, 3, 2, 0}, true),
           Npy<uint16_t>("<f2", "(2, 3)", {0x3c00, 0, 0x4000, 0, 0x4200, 0}),
           Npy<int64_t>("<i8", "(2L, 3L)", {1, 0, 2, 0, 3, 0}),
           Npy<uint8_t>("|u1", "(2, 3)", {1, 0, 2, 0, 3, 0}),
       }) {
    EXPECT_EQ(RowsOf(Value(ReadTwo(x, kY)).data.x()), kX);
  }
  const std::string x = Npy<int16_t>("<i2", "(3, 2)", {1, 0, 0, 3, 2, 0});
  const Observations read =
      Value(ReadTwo(x, Npy<char32_t>("<U2", "(2,)", {U'é', 0, U'a', U'b'}), {.transpose = true}));
  EXPECT_EQ(RowsOf(read.data.x()), kX);
  EXPECT_THAT(read.data.labels(), ElementsAre("é", "ab"));
}

TEST(Npy, ByteStringsAreDecodedLikeText) {
  const auto read = [](const std::string& bytes, const ReadOptions& options = {}) {
    return ReadTwo(Npy<double>("<f8", "(2, 1)", {1, 2}),
                   Npy<char>("|S3", "(2,)", {bytes.begin(), bytes.end()}), options);
  };
  const Observations utf8 = Value(read("é\0abc"s));
  EXPECT_THAT(utf8.data.labels(), ElementsAre("é", "abc"));
  EXPECT_TRUE(utf8.notes.warnings.empty());
  const Observations guessed = Value(read("\xe9t\xe9xy\0"s));
  EXPECT_THAT(guessed.data.labels(), ElementsAre("été", "xy"));
  EXPECT_THAT(guessed.notes.warnings, ElementsAre(HasSubstr("WINDOWS-1252")));
  EXPECT_THAT(Value(read("\xe4\xe0\0xyz"s, {.encoding = "windows-1251"})).data.labels(),
              ElementsAre("да", "xyz"));
  EXPECT_THAT(Error(read("é\nabc")), HasSubstr("line breaks"));
}

TEST(Npy, FaultsAreNamed) {
  EXPECT_THAT(Error(ReadTwo(Npy<double>("<f8", "(2000000000, 2000000000)", {1}), kY)),
              HasSubstr("but holds 8 bytes"));
  EXPECT_THAT(Error(ReadTwo(Npy<double>("<f8", "(1, 1, 1)", {1}), kY)), HasSubstr("3 dimensions"));
  EXPECT_THAT(Error(ReadTwo(Npy<double>("|O", "(1,)", {1}), kY)), HasSubstr("astype"));
  EXPECT_THAT(Error(ReadTwo(Npy<double>("<f8", "(2, 1)", {1, NAN}), kY)),
              HasSubstr("row 2, column 1: the value is missing"));
}

TEST(MatrixMarket, SparseStaysSparse) {
  const std::string x = std::string(kSparse) + "% note\n2 3 4\n2 2 3\n1 3 1.5\n\n1 1 1e0\n1 3 .5\n";
  const v1::Matrix matrix = Value(ReadTwo(x, kY)).data.x();
  EXPECT_TRUE(matrix.has_sparsity());
  EXPECT_EQ(RowsOf(matrix), kX);
  EXPECT_EQ(RowsOf(Value(ReadTwo(x, "y\np\nq\np\n", {.transpose = true})).data.x()),
            (Rows{{1, 0}, {0, 3}, {2, 0}}));
  EXPECT_LT(Value(ReadTwo(std::string(kSparse) + "2 9000000 1\n1 1 1\n", kY)).data.ByteSizeLong(),
            200);
}

TEST(MatrixMarket, ArraysPatternsAndSymmetriesAreExpanded) {
  const auto read = [](const std::string& rest) {
    return RowsOf(Value(ReadTwo("%%MatrixMarket matrix " + rest, kY)).data.x());
  };
  EXPECT_EQ(read("array integer general\n2 3\n1\n0\n0\n3\n2\n0\n"), kX);
  EXPECT_EQ(read("array real symmetric\n2 2\n1\n2\n3\n"), (Rows{{1, 2}, {2, 3}}));
  EXPECT_EQ(read("array real skew-symmetric\n2 2\n2\n"), (Rows{{0, -2}, {2, 0}}));
  EXPECT_EQ(read("coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n"), (Rows{{1, 1}, {1, 0}}));
}

TEST(MatrixMarket, FaultsAreNamed) {
  const auto error = [](const char* rest) {
    return Error(ReadTwo(std::string(kSparse) + rest, kY));
  };
  EXPECT_THAT(error("2 3 1\n0 1 1\n"),
              HasSubstr("line 3: the row is \"0\", but must be from 1 to 2"));
  EXPECT_THAT(error("2 3 2\n1 1 1\n"), HasSubstr("ends after 1 of its 2 entries"));
  EXPECT_THAT(error("2 3 1\n1 1 1\n2 2 2\n"), HasSubstr("more entries"));
  EXPECT_THAT(error("2 3 1\n1 1 1 1\n"), HasSubstr("more on the line"));
  EXPECT_THAT(error("2 3 1\n2 3 nan\n"), HasSubstr("row 2, column 3: the value is missing"));
  EXPECT_THAT(error("2000000000 3 0\n"), HasSubstr("must be from 1 to 50000000"));
}

TEST(Svmlight, IndicesCountFromZeroOrOne) {
  for (const char* text :
       {"# made by hand\n+1 1:1 3:2 # first\n-1 qid:4 2:3\n", "+1 0:1 2:2\n-1 1:3\n"}) {
    const Observations read = Value(ReadSvmlight(text));
    EXPECT_TRUE(read.data.x().has_sparsity());
    EXPECT_EQ(RowsOf(read.data.x()), kX);
    EXPECT_THAT(read.data.labels(), ElementsAre("+1", "-1"));
  }
  EXPECT_THAT(Error(ReadSvmlight("1 1:1\n2 2:x\n")),
              HasSubstr("line 2: \"2:x\" is not index:number"));
  EXPECT_THAT(Error(ReadSvmlight("1,2 1:1\n")), HasSubstr("several labels"));
}

TEST(Svmlight, LaterFilesCountAsTheModelsDid) {
  const auto predict = [](const v1::Model& model, const char* text,
                          const ReadOptions& options = {}) {
    return ReadForPrediction({Write(text)}, model, WithFlags(options));
  };
  const v1::Model from_zero = ModelOf(Value(ReadSvmlight("1 0:1 2:2\n2 1:3\n")));
  EXPECT_EQ(RowsOf(Value(predict(from_zero, "0 1:5\n")).x), (Rows{{0, 5, 0}}));
  const v1::Model from_one = ModelOf(Value(ReadSvmlight("1 1:1 3:2\n2 2:3\n")));
  EXPECT_EQ(RowsOf(Value(predict(from_one, "0 1:5 9:1\n")).x), (Rows{{5, 0, 0}}));
  EXPECT_EQ(RowsOf(Value(predict(from_one, "0 0:7 1:5 3:1\n")).x), (Rows{{5, 0, 1}}));
  EXPECT_THAT(Error(predict(from_one, "0 0:7 1:5\n")), HasSubstr("--format svmlight0"));
  EXPECT_EQ(RowsOf(Value(predict(from_one, "0 0:7 1:5\n", {.format = "svmlight0"})).x),
            (Rows{{7, 5, 0}}));
  const v1::Model from_table = ModelOf(Value(ReadOne("a,b,c,y\n1,2,3,p\n4,5,6,q\n")));
  EXPECT_THAT(Error(predict(from_table, "0 1:5\n")), HasSubstr("--format svmlight0"));
  EXPECT_EQ(RowsOf(Value(predict(from_table, "0 1:5\n", {.format = "svmlight0"})).x),
            (Rows{{0, 5, 0}}));
}

TEST(SparseValues, AreFloatsUntilOneWouldBeRounded) {
  const std::string top = "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 0.5\n2 1 3\n";
  for (const bool transpose : {false, true}) {
    for (const double last : {0.25, 0.1}) {
      const v1::Matrix x = Value(ReadTwo(top + "2 2 " + std::to_string(last) + "\n", "p\nq\n",
                                         {.header = false, .transpose = transpose}))
                               .data.x();
      EXPECT_EQ(x.has_compact(), last == 0.25);
      EXPECT_EQ(RowsOf(x), (transpose ? Rows{{0.5, 3}, {0, last}} : Rows{{0.5, 0}, {3, last}}));
    }
  }
}

}  // namespace
}  // namespace grouppath::tables
