// What identifies a row and a feature: two files never pair the wrong rows, and a model finds its
// features wherever they stand.

#include <algorithm>
#include <cmath>
#include <random>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "tests/tables/reading.h"

namespace grouppath::tables {
namespace {

using Lines = std::vector<Texts>;

std::string Joined(const Lines& lines, const char* delimiter) {
  std::string text;
  for (const Texts& line : lines) absl::StrAppend(&text, absl::StrJoin(line, delimiter), "\n");
  return text;
}

Lines Turned(const Lines& lines) {
  Lines turned(lines[0].size());
  for (const Texts& line : lines) {
    for (size_t at = 0; at < line.size(); ++at) turned[at].push_back(line[at]);
  }
  return turned;
}

// A study in two files, in any of the ways in which people lay one out.
class RandomStudy {
 public:
  explicit RandomStudy(int seed) : random_(seed) {
    const int rows = 6 + Below(30);
    const int features = 3 + Below(12);
    const int kind = Below(5);
    counted_ = kind == 4;
    by_feature_ = Below(2) == 0;
    const bool numbered_features = by_feature_ && Below(2) == 0;
    const Texts headings = {"eid", "SEQN", "patient", "id", "Barcode", "no"};
    const std::string& heading = headings[Below(6)];
    x_ = {{by_feature_ ? Texts{"gene", "#OTU ID", "", "what"}[Below(4)] : heading}};
    for (int j = 0; j < features; ++j) {
      x_[0].push_back(numbered_features ? absl::StrCat(40'000 + (977 * j) + Below(900))
                                        : absl::StrCat("f", j));
    }
    y_ = {{Below(2) == 0 ? heading : headings[Below(6)], "y"}};
    for (int i = 0; i < rows; ++i) {
      const std::string id =
          Texts{absl::StrCat("s", i), absl::StrCat(1'000'000 + (1000 * i) + Below(1000)),
                absl::StrCat(5001 + i), absl::StrCat("TCGA-0", i, "-A"), absl::StrCat(i + 1)}[kind];
      x_.push_back({id});
      values_.emplace_back();
      for (int j = 0; j < features; ++j) {
        values_.back().push_back(j % 2 == 0 ? Below(3) : Below(400) / 4.0);
        x_.back().push_back(absl::StrCat(values_.back().back()));
      }
      y_.push_back({id, absl::StrCat(i + 0.5)});
    }
    if (Below(2) == 0)
      for (Texts& line : y_) std::swap(line[0], line[1]);
    if (!by_feature_ && Below(3) == 0)
      for (Texts& line : x_) std::swap(line[0], line[1]);
    numbered_by_r_ = !by_feature_ && Below(4) == 0;
    annotated_ = by_feature_ && Below(2) == 0;
    titled_ = Below(4) == 0;
  }

  // Ids that are 1, 2, 3 may be taken for ranks.
  bool may_be_refused() const { return counted_; }
  const Rows& values() const { return values_; }

  std::string X(bool shuffle_features) {
    Lines columns = Turned(x_);
    if (shuffle_features) std::shuffle(columns.begin() + 1, columns.end(), random_);
    if (!by_feature_) return Text(Turned(columns));
    for (size_t j = 0; annotated_ && j < columns.size(); ++j) {
      columns[j].insert(columns[j].begin() + 1,
                        j == 0 ? "Length" : absl::StrCat(100 + columns[j][0].size()));
      columns[j].push_back(j == 0 ? "lineage" : absl::StrCat("kind ", j % 2 == 0 ? "a" : "b"));
    }
    return Text(columns);
  }

  std::string ShuffledY() {
    Lines lines = y_;
    std::shuffle(lines.begin() + 1, lines.end(), random_);
    return Text(lines);
  }

 private:
  int Below(int end) { return static_cast<int>(random_() % end); }

  std::string Text(Lines lines) const {
    for (size_t i = 0; numbered_by_r_ && i < lines.size(); ++i) {
      lines[i].insert(lines[i].begin(), i == 0 ? "" : absl::StrCat(i));
    }
    return (titled_ ? "Supplementary table 1\n" : "") + Joined(lines, "\t");
  }

  std::mt19937 random_;
  Lines x_;
  Lines y_;
  Rows values_;
  bool counted_ = false;
  bool by_feature_ = false;
  bool numbered_by_r_ = false;
  bool annotated_ = false;
  bool titled_ = false;
};

TEST(Identity, ShufflingRowsOrFeaturesChangesNothingOrIsRefused) {
  for (int seed = 0; seed < 600; ++seed) {
    RandomStudy study(seed);
    const std::string x = study.X(false);
    const std::string y = study.ShuffledY();
    SCOPED_TRACE(absl::StrCat("seed ", seed, "\n", x.substr(0, 200), "\n", y.substr(0, 80)));
    const auto read = ReadSource({.x_path = Write(x, "x.tsv"), .y_path = Write(y, "y.tsv")});
    if (!read.ok() && study.may_be_refused()) continue;
    ASSERT_TRUE(read.ok()) << read.status();
    ASSERT_EQ(RowsOf(read->data.x()), study.values());
    const Rows responses = RowsOf(read->data.y());
    for (size_t i = 0; i < responses.size(); ++i) ASSERT_THAT(responses[i], ElementsAre(i + 0.5));
    const auto rows = ReadAgain(*read, {.x_path = Write(study.X(true))});
    ASSERT_TRUE(rows.ok()) << rows.status();
    ASSERT_EQ(RowsOf(rows->x), study.values());
  }
}

TEST(Identity, MeasurementsAreNotTakenForIds) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const int rows = 5 + static_cast<int>(random() % 20);
    std::lognormal_distribution<double> count(1 + (trial % 5), 1.5);
    const auto table = [&](const char* prefix, int columns) {
      Lines lines(rows + 1);
      for (int j = 0; j < columns; ++j) {
        lines[0].push_back(absl::StrCat(prefix, j));
        for (int i = 1; i <= rows; ++i)
          lines[i].push_back(absl::StrCat(std::lround(count(random))));
      }
      return Joined(lines, ",");
    };
    const Observations read = Value(ReadTwo(table("g", 12), table("t", 4)));
    EXPECT_EQ(read.data.x().columns() + read.data.y().columns(), 16) << trial;
    EXPECT_THAT(read.notes.accounts, Contains(HasSubstr("rows matched by position")));
  }
}

TEST(Identity, IdsAreKnownInTheSpellingsOfOtherPrograms) {
  for (const auto& [x, y] : std::vector<std::pair<Texts, Texts>>{
           {{"TCGA.A1.01", "TCGA.A2.01", "TCGA.B1.06"}, {"TCGA-A1-01", "TCGA-A2-01", "TCGA-B1-06"}},
           {{"X5017", "X2093", "X8841"}, {"5017", "2093", "8841"}},
           {{"007", "012", "100000"}, {"7.0", "12.0", "1e+05"}},
           {{"bam/S1.bam", "bam/S11.bam", "bam/S2Aligned.out.bam"}, {"S1", "S11", "S2"}},
           {{"1.12", "11.2", "1.13"}, {"1-12", "11-2", "1-13"}}}) {
    const Observations read = Value(ReadTwo(
        Joined({{"gene", x[0], x[1], x[2]}, {"a", "1.5", "2.5", "3.5"}, {"b", "0", "0", "1"}}, ","),
        Joined({{"sample", "y"}, {y[2], "r"}, {y[0], "p"}, {y[1], "q"}}, ",")));
    EXPECT_THAT(read.data.labels(), ElementsAre("p", "q", "r")) << x[0];
  }
}

TEST(Identity, IdsWithoutAHeaderAreFoundAndFoundAgain) {
  const std::string x = "5017,1.5,3\n2093,2.5,1\n8841,3.5,1\n1204,4.5,2\n";
  const Observations read = Value(ReadTwo(x, "1204,.4\n8841,.3\n5017,.1\n2093,.2\n"));
  EXPECT_EQ(RowsOf(read.data.y()), (Rows{{.1}, {.2}, {.3}, {.4}}));
  const PredictionRows rows = Value(ReadAgain(read, {.x_path = Write(x)}));
  EXPECT_EQ(RowsOf(rows.x), (Rows{{1.5, 3}, {2.5, 1}, {3.5, 1}, {4.5, 2}}));
  EXPECT_THAT(rows.row_names, ElementsAre("5017", "2093", "8841", "1204"));
}

TEST(Identity, AHeaderOfSamplesMayCountFromOne) {
  const Observations read =
      Value(ReadTwo("About,Accession,1,call,2,call,3,call,4,call,5,call\nu,g,9,A,8,P,7,A,6,P,5,P\n"
                    "v,h,1,P,0,A,2,M,1,A,0,A\n",
                    "patient,y\n5,t\n1,p\n3,r\n2,q\n4,s\n"));
  EXPECT_THAT(read.data.labels(), ElementsAre("p", "q", "r", "s", "t"));
  EXPECT_EQ(RowsOf(read.data.x()), (Rows{{9, 1}, {8, 0}, {7, 2}, {6, 1}, {5, 0}}));
}

TEST(Identity, FaultyIdsAreRefusedAndNotOverlooked) {
  const std::string x = "eid,a\n11,.1\n25,.2\n37,.3\n41,.4\n59,.5\n63,.6\n";
  EXPECT_THAT(Error(ReadTwo(x, "eid,y\n63,p\n59,q\n41,p\n37,q\n25,p\n25,q\n")),
              HasSubstr("several rows named \"25\""));
  EXPECT_THAT(Error(ReadTwo(x, "eid,y\n63,p\n59,q\n41,p\n37,q\n25,p\nNA,q\n")),
              HasSubstr("lacks 1 row"));
  EXPECT_THAT(Error(ReadTwo(x, "eid,y\n1,p\n2,q\n3,p\n4,q\n5,p\n6,q\n")),
              HasSubstr("lacks 6 rows"));
  EXPECT_THAT(Error(ReadTwo(",a\ns1,1\ns2,2\ns3,3\n", "y,own,twin\np,s1,s2\nq,s2,s3\np,s3,s1\n")),
              HasSubstr("pair the rows differently"));
}

TEST(Identity, AHeaderMayLookLikeAComment) {
  for (const char* y :
       {"#SampleID\tSite\ns2\tskin\ns1\tgut\ns3\tgut\n",
        "#SampleID\tSite\n#A note, on two\n#lines\ns2\tskin\ns1\tgut\ns3\tgut\n",
        "sample-id\tSite\n#q2:types\tcategorical\ns2\tskin\ns1\tgut\ns3\tgut\n",
        "#Identifier\tBody site\n#STRING\tSTRING\nSAMPLE\tSite\ns2\tskin\ns1\tgut\ns3\tgut\n"}) {
    const Observations read = Value(ReadTwo("id,a\ns1,1\ns2,2\ns3,3\n", y));
    EXPECT_THAT(read.data.labels(), ElementsAre("gut", "skin", "gut")) << y;
    EXPECT_EQ(read.data.label_name(), "Site");
  }
}

TEST(Identity, WavelengthsAreAHeader) {
  for (const char* header : {"900.5,902.7,904.8", "4000.2,3998.3,3996.4"}) {
    const std::string x =
        absl::StrCat("Sample,", header, "\ns1,.3,.1,.09\ns2,.9,.2,.81\ns3,.1,.3,.01\n");
    for (const char* y : {"sample,fat\ns1,1.5\ns2,2.5\ns3,3.5\n", "1.5\n2.5\n3.5\n"}) {
      EXPECT_EQ(absl::StrJoin(Value(ReadTwo(x, y)).data.feature_names(), ","), header);
    }
  }
}

constexpr std::string_view kSites = "sample,site\nS3,skin\nS1,gut\nS2,gut\n";
const Rows kBySample = {{9, 1}, {8, 0}, {7, 2}};

TEST(FeaturesInRows, TheToolsTablesFitAndPredictWithoutFlags) {
  for (const auto& [x, names] : std::vector<std::pair<std::string, Texts>>{
           {"# Program:featureCounts v2.0.1; Command:\"featureCounts\" \"-a\" \"genes.gtf\"\n"
            "Geneid\tChr\tStart\tEnd\tStrand\tLength\tbam/S1.bam\tbam/S2.bam\tbam/S3.bam\n"
            "ga\t1;1\t11869;12613\t12227;12721\t+;+\t1735\t9\t8\t7\ngb\tX\t30366\t30503\t-"
            "\t138\t1\t0\t2\n",
            {"ga", "gb"}},
           {"Protein IDs\tGene names\tPeptides\tPeptides S1\tPeptides S2\tPeptides S3\tMol. weight "
            "[kDa]\t"
            "Intensity\tIntensity S1\tIntensity S2\tIntensity S3\tLFQ intensity S1\tLFQ intensity "
            "S2\t"
            "LFQ intensity S3\tReverse\tid\n"
            "P1;P2\tA\t5\t3\t4\t5\t51.2\t60\t10\t20\t30\t9\t8\t7\t\t0\n"
            "P3\t\t2\t1\t1\t2\t12.9\t15\t4\t5\t6\t1\t0\t2\t+\t1\n",
            {"P1;P2", "P3"}},
           {"# Constructed from biom file\n#OTU ID\tS1\tS2\tS3\ttaxonomy\n"
            "4471\t9.0\t8.0\t7.0\tk__Bacteria; p__Firmicutes\n902\t1.0\t0.0\t2.0\tUnassigned\n",
            {"4471", "902"}},
           {"Hugo_Symbol\tEntrez_Gene_Id\tS1\tS2\tS3\nGA\t4471\t9\t8\t7\nGA\t902\t1\t0\t2\n",
            {"4471", "902"}},
           {"#mpa_v30\nclade_name\tNCBI_tax_id\tS1\tS2\tS3\nk__A\t2\t9\t8\t7\nk__A|p__B\t2|"
            "976\t1\t0\t2\n",
            {"k__A", "k__A|p__B"}},
           {"\"\",\"gene\",\"S1\",\"S2\",\"S3\"\n\"1\",\"ga\",9,8,7\n\"2\",\"gb\",1,0,2\n",
            {"ga", "gb"}},
           {"S1\tS2\tS3\n4471\t9\t8\t7\n902\t1\t0\t2\n", {"4471", "902"}},
           {"Counts by site,,,\n,gut,gut,skin\ntaxon,S1,S2,S3\nta,9,8,7\ntb,1,0,2\n", {"ta", "tb"}},
           {"peak,hydropathy,S1,S2,S3\nma,0.25,9,8,7\nmb,-1.5,1,0,2\n", {"ma", "mb"}},
           {"nm,S1,S2,S3\n900.5,9,8,7\n902.7,1,0,2\n", {"900.5", "902.7"}}}) {
    for (const bool transpose : {false, true}) {
      SCOPED_TRACE(x);
      const Observations read = Value(ReadTwo(x, kSites, {.transpose = transpose}));
      EXPECT_EQ(RowsOf(read.data.x()), kBySample);
      EXPECT_EQ(TextsOf(read.data.feature_names()), names);
      EXPECT_THAT(read.data.labels(), ElementsAre("gut", "gut", "skin"));
      EXPECT_THAT(read.notes.accounts, Contains(HasSubstr("transposed")));
      const PredictionRows rows = Value(ReadAgain(read, {.x_path = Write(x)}));
      EXPECT_EQ(RowsOf(rows.x), kBySample);
      EXPECT_THAT(rows.row_names, ElementsAre(HasSubstr("S1"), HasSubstr("S2"), HasSubstr("S3")));
    }
  }
}

TEST(FeaturesInRows, TheModelRemembersWhichMeasureItWasFittedOn) {
  const std::string header =
      "Protein IDs\tIntensity\tIntensity S1\tIntensity S2\tLFQ intensity S1\tLFQ intensity S2\n";
  const Observations read = Value(ReadTwo(header + "P1\t3\t1\t2\t5\t6\nP2\t7\t3\t4\t7\t8\n",
                                          "id,y\nIntensity S1,p\nIntensity S2,q\n"));
  const std::string later =
      "Protein IDs\tIntensity\tIntensity T\tLFQ intensity T\nP2\t4\t4\t8\nP1\t2\t2\t6\n";
  EXPECT_EQ(RowsOf(Value(ReadAgain(read, {.x_path = Write(later)})).x), (Rows{{2, 4}}));
}

TEST(FeaturesInRows, RepeatedNamesNeverSwapInSilence) {
  const std::string header = "symbol,probe,S1,S2,S3\n";
  const Observations read = Value(ReadTwo(header + "A,p1,9,8,7\nA,p2,1,0,2\nB,p3,3,3,4\n", kSites));
  EXPECT_THAT(read.data.feature_names(), ElementsAre("A|p1", "A|p2", "B"));
  EXPECT_EQ(
      RowsOf(
          Value(ReadAgain(read, {.x_path = Write(header + "B,p3,3,3,4\nA,p2,1,0,2\nA,p1,9,8,7\n")}))
              .x),
      RowsOf(read.data.x()));

  const std::string plain = "gene,S1,S2,S3\nA,9,8,7\nA,1,0,2\nB,3,3,4\n";
  const Observations by_order = Value(ReadTwo(plain, kSites));
  EXPECT_EQ(RowsOf(Value(ReadAgain(by_order, {.x_path = Write(plain)})).x), RowsOf(read.data.x()));
  EXPECT_THAT(
      Error(ReadAgain(by_order, {.x_path = Write("gene,S1,S2,S3\nB,3,3,4\nA,1,0,2\nA,9,8,7\n")})),
      HasSubstr("only their order tells apart"));
}

TEST(FitReading, AModelReadsItsOwnFileWithoutTheFitsFlags) {
  for (const auto& [x, options] : std::vector<std::pair<std::string, ReadOptions>>{
           {"a:b\n9:1\n8:0\n7:2\n", {.delimiter = ":"}},
           {"a;b\n9,000;1\n8,000;0\n7,000;2\n", {.decimal = "comma"}},
           {"u,v\n5,5\na,b\n9,1\n8,0\n7,2\n", {.skip_lines = 2}},
           {"\xe8,b\n9,1\n8,0\n7,2\n", {.encoding = "windows-1250"}},
           {"15,9,1\n12,8,0\n17,7,2\n", {.row_names = "1"}},
           {"9,8,7\n1,0,2\n", {.transpose = true}},
           {"g,k9,S1,S2,S3\na,5,9,8,7\nb,6,1,0,2\n", {.annotation = {"k9"}}},
           {"g,S1,S2,S3,pool1\na,9,8,7,5\nb,1,0,2,6\n", {.samples = {"S*"}}}}) {
    SCOPED_TRACE(x);
    const Observations read = Value(ReadTwo(x, "y\np\nq\np\n", options));
    EXPECT_EQ(RowsOf(read.data.x()), kBySample);
    EXPECT_EQ(RowsOf(Value(ReadAgain(read, {.x_path = Write(x)})).x), kBySample);
  }
  EXPECT_FALSE(Value(ReadOne("a,y\n1,p\n2,q\n")).data.has_reading());
}

}  // namespace
}  // namespace grouppath::tables
