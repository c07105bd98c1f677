// Files that offer a wrong partner for a row, or a wrong column for a covariate.

#include <algorithm>
#include <numeric>
#include <random>

#include "absl/strings/str_cat.h"
#include "tests/tables/reading.h"

namespace grouppath::tables {
namespace {

constexpr int kPeople = 40;

std::vector<int> Shuffled(int seed) {
  std::vector<int> order(kPeople);
  std::iota(order.begin(), order.end(), 0);
  if (seed != 0) std::shuffle(order.begin(), order.end(), std::mt19937(seed));
  return order;
}

// A line for each person, of what `cells` gives and then the person's number plus a half. A `seed`
// of 0 leaves them in order.
std::string People(std::string text, int seed, const auto& cells) {
  for (const int person : Shuffled(seed)) absl::StrAppend(&text, "\n", cells(person), person + 0.5);
  return text + "\n";
}

std::string Eid(int person) { return absl::StrCat(1'000'000 + (person * person * 97) + person); }

// The features and the responses of People agree if their rows do.
void ExpectRightPairs(const absl::StatusOr<Observations>& read, int rows = kPeople) {
  ASSERT_TRUE(read.ok()) << read.status();
  EXPECT_EQ(read->data.x().rows(), rows);
  EXPECT_EQ(RowsOf(read->data.x()), RowsOf(read->data.y()));
}

TEST(Pairing, RealIdsBeatRowNumbersInAnyOrder) {
  for (const char* prefix : {"", "P"}) {
    for (const std::string index : {"", "Unnamed: 0", "index", "X"}) {
      for (const int step : {1, 3}) {
        SCOPED_TRACE(absl::StrCat(prefix, " ", index, " ", step));
        const auto frame = [&](const char* headings, int seed) {
          const std::vector<int> old = Shuffled(seed + 10);
          return People(index + headings, seed, [&](int person) {
            return absl::StrCat(step * old[person], ",", prefix, Eid(person), ",");
          });
        };
        const auto read = ReadSource({.x_path = Write(frame(",eid,a", 1), "x.csv"),
                                      .y_path = Write(frame(",patient,y", 2), "y.csv"),
                                      .targets = {"y"},
                                      .exclude = index == "X" ? Texts{"X"} : Texts{}});
        ASSERT_TRUE(read.ok()) << read.status();
        const Rows x = RowsOf(read->data.x());
        const Rows y = RowsOf(read->data.y());
        for (int i = 0; i < kPeople; ++i) ASSERT_EQ(x[i].back(), y[i][0]);
      }
    }
  }
}

TEST(Pairing, RowNumbersAloneAreCheckedAndReported) {
  const std::vector<int> old = Shuffled(3);
  const auto own = [](int person) { return absl::StrCat(person, ",", person % 3, ","); };
  const auto stale = [&](int person) { return absl::StrCat(old[person], ",", person % 3, ","); };
  const std::string x = People(",cage,a", 1, own);
  EXPECT_THAT(Value(ReadTwo(x, People(",cage,y", 2, own))).notes.warnings,
              Contains(HasSubstr("may be row numbers")));
  EXPECT_THAT(Error(ReadTwo(x, People(",cage,y", 1, stale))), HasSubstr("--by-position"));
}

TEST(Pairing, IdsThatDisagreeAreRefusedWhateverTheirHeadings) {
  const std::vector<int> wells = Shuffled(3);
  const std::string x =
      People("well,eid,a", 1, [](int i) { return absl::StrCat("W", i, ",", Eid(i), ","); });
  const std::string y = People(
      "well,patient,y", 2, [&](int i) { return absl::StrCat("W", wells[i], ",", Eid(i), ","); });
  EXPECT_THAT(Error(ReadTwo(x, y)),
              AllOf(HasSubstr("pair the rows differently"), HasSubstr("--row-names")));
  ExpectRightPairs(
      ReadSource({.x_path = Write(x, "x.csv"), .y_path = Write(y, "y.csv"), .exclude = {"well"}},
                 {.row_names = "eid"}));
}

TEST(Pairing, NumbersThatOverlapInPartAreNeverPairedByPosition) {
  for (const int shift : {5, 15, 30}) {
    for (const bool serial : {true, false}) {
      SCOPED_TRACE(absl::StrCat(shift, " ", serial));
      const auto cohort = [&](std::string text, int seed, int first) {
        for (const int i : Shuffled(seed)) {
          absl::StrAppend(&text, serial ? absl::StrCat(5001 + first + i) : Eid(first + i), ",",
                          first + i + 0.5, "\n");
        }
        return text;
      };
      const std::string x = cohort("SEQN,a\n", 0, 0);
      const std::string y = cohort("patient,y\n", 1, shift);
      EXPECT_THAT(Error(ReadTwo(x, y)), testing::AnyOf(HasSubstr("pass --row-names \"SEQN\""),
                                                       HasSubstr("--drop-incomplete")));
      ExpectRightPairs(ReadTwo(x, y, {.row_names = "SEQN", .drop_incomplete = true}),
                       kPeople - shift);
    }
  }
}

TEST(Pairing, TheFilesBesideAMatrixAreMatchedToEachOther) {
  const std::string x = Write(People("a", 0, [](int) { return ""; }), "x.csv");
  for (const char* prefix : {"", "P"}) {
    const auto id = [&](int person) { return prefix + Eid(person) + ","; };
    const DataSource source{.x_path = x,
                            .y_path = Write(People("eid,y", 0, id), "y.csv"),
                            .covariate_path = Write(People("eid,age", 1, id), "c.csv")};
    const Observations read = Value(ReadSource(source));
    EXPECT_THAT(read.data.feature_names(), ElementsAre("a", "age"));
    EXPECT_THAT(read.data.response_names(), ElementsAre("y"));
    for (const auto& row : RowsOf(read.data.x())) EXPECT_EQ(row[0], row[1]);
    EXPECT_EQ(RowsOf(Value(ReadAgain(read, source)).x), RowsOf(read.data.x()));
  }
}

TEST(Pairing, TheThirdFileMayShowThatTheSecondIsOutOfOrder) {
  const auto read = [](int seed) {
    const auto both = [](int i) { return absl::StrCat("S", i, ",", Eid(i), ","); };
    return ReadSource(
        {.x_path = Write(People("id,a", 0, [](int i) { return absl::StrCat("S", i, ","); }), "x"),
         .y_path = Write(People("eid,y", seed, [](int i) { return Eid(i) + ","; }), "y"),
         .targets = {"y"},
         .covariates = {"age"},
         .covariate_path = Write(People("id,eid,age", 2, both), "c")});
  };
  EXPECT_TRUE(read(0).ok());
  EXPECT_THAT(Error(read(1)), HasSubstr("show that it is in another order"));
}

TEST(Pairing, IdsMayBeInAColumnOfObs) {
  for (const char* ids : {"", "sample"}) {
    const Observations read =
        Value(ReadSource({.x_path = Sample("numbered.h5ad.gz"),
                          .y_path = Write("donor,y\nd4,s\nd2,q\nd1,p\nd3,r\n", "y.csv")},
                         {.row_names = ids}));
    EXPECT_THAT(read.data.labels(), ElementsAre("p", "q", "r", "s"));
    EXPECT_THAT(read.row_names, ElementsAre("d1", "d2", "d3", "d4"));
    EXPECT_EQ(RowsOf(read.data.x()), (Rows{{40, 0, 80}, {0, 120, 0}, {160, 0, 0}, {0, 200, 240}}));
  }
}

TEST(Namesakes, AGeneIsNotACovariate) {
  const std::string x = Write("id,CRP,TP53\ns1,1,4\ns2,2,5\ns3,3,7\n", "x.csv");
  const auto sheet = [](const std::string& heading, const char* name = "y.csv") {
    return Write("id," + heading + ",y\ns3,30,p\ns1,10,q\ns2,20,p\n", name);
  };
  const Observations read =
      Value(ReadSource({.x_path = x, .y_path = sheet("crp"), .covariates = {"crp"}}));
  const Rows right = {{1, 4, 10}, {2, 5, 20}, {3, 7, 30}};
  EXPECT_EQ(RowsOf(read.data.x()), right);
  for (const char* heading : {"crp", "Crp", "CRP"}) {
    EXPECT_EQ(RowsOf(Value(ReadAgain(read, {.x_path = x, .y_path = sheet(heading)})).x), right);
  }
  EXPECT_THAT(Error(ReadAgain(read, {.x_path = x})), HasSubstr("needs the covariates \"crp\""));
  EXPECT_THAT(Error(ReadAgain(read, {.x_path = x, .covariates = {"CRP"}})),
              HasSubstr("cannot be a covariate too"));
  EXPECT_THAT(Error(ReadSource({.x_path = x, .y_path = sheet("CRP"), .covariates = {"CRP"}})),
              HasSubstr("a feature of that name with other values"));

  const std::string same = Write("id,TP53,CRP\ns1,4,10.0\ns2,5,20\ns3,7,30\n", "same.csv");
  const Observations once =
      Value(ReadSource({.x_path = same, .y_path = sheet("CRP"), .covariates = {"CRP"}}));
  EXPECT_THAT(once.data.feature_names(), ElementsAre("TP53", "CRP"));
  EXPECT_THAT(Error(ReadAgain(once, {.x_path = x, .y_path = sheet("CRP")})),
              HasSubstr("has different values"));
}

// The people of the sample genotypes, each with the cells after the ids.
std::string SamplePeople(const std::string& header, const Texts& cells) {
  const Texts people = {"1 11 ", "1 12 ", "2 11 ", "3 31 ", "4 41 "};
  std::string text = header;
  for (size_t i = 0; i < people.size(); ++i) text += people[i] + cells[i] + "\n";
  return text;
}

TEST(Namesakes, APedigreesSexIsNotTheCovariateOfAnotherFile) {
  for (const char* name : {"genotypes.bed", "genotypes.raw"}) {
    for (const std::string heading : {"sex", "SEX"}) {
      SCOPED_TRACE(name + heading);
      const std::string x = Sample(name);
      const std::string y = Write(
          SamplePeople("FID IID t " + heading + "\n", {".5 0", ".6 5", ".7 0", ".8 5", ".9 5"}));
      const Observations read =
          Value(ReadSource({.x_path = x, .y_path = y, .covariates = {heading}}));
      EXPECT_EQ(RowsOf(read.data.x()).at(1).back(), 5);
      EXPECT_EQ(RowsOf(Value(ReadAgain(read, {.x_path = x, .y_path = y})).x),
                RowsOf(read.data.x()));
      EXPECT_THAT(Error(ReadAgain(read, {.x_path = x})), HasSubstr("needs the covariates"));
    }
  }
}

TEST(Namesakes, CovariatesWithoutAHeaderMayComeUnderEitherFlag) {
  const std::string x = Sample("genotypes.bed");
  const std::string y = Write(SamplePeople("", {"1.5", "2.5", "3.5", "4.5", "5.5"}), "p.txt");
  const std::string pcs =
      Write(SamplePeople("", {".1 .9", ".2 .7", ".3 .8", ".4 .5", ".5 .6"}), "g.eigenvec");
  const Observations read = Value(ReadSource({.x_path = x, .y_path = y, .covariate_path = pcs}));
  for (const DataSource& source :
       {DataSource{.x_path = x, .y_path = pcs}, DataSource{.x_path = x, .covariate_path = pcs},
        DataSource{.x_path = x, .y_path = y, .covariate_path = pcs}}) {
    EXPECT_EQ(RowsOf(Value(ReadAgain(read, source)).x), RowsOf(read.data.x()));
  }
  EXPECT_THAT(Error(ReadForAssessment({.x_path = x, .y_path = y}, ModelOf(read), {})),
              HasSubstr("lacks the model's covariates \"c3\", \"c4\""));
}

}  // namespace
}  // namespace grouppath::tables
