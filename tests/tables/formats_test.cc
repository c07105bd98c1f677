// The formats of the field. The binary samples come from the formats' own tools: see
// samples/make_samples.py.

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "tests/tables/reading.h"

namespace grouppath::tables {
namespace {

const Rows kGenes = {{9, 1}, {8, 0}, {7, 2}};
constexpr std::string_view kSites = "sample,site\ns3,skin\ns1,gut\ns2,gut\n";
constexpr std::string_view kGct =
    "#1.2\n2\t3\nName\tDescription\ts1\ts2\ts3\np1\ta 5\" end\t9\t8\t7\n#2\tna\t1\t0\t2\n";

absl::StatusOr<Observations> ReadText(std::string_view text, const Texts& targets) {
  return ReadSource({.x_path = Write(text), .targets = targets});
}

// Checks that the model of `read` finds the same features in `path`.
void ExpectToReadAgain(const Observations& read, const std::string& path) {
  EXPECT_EQ(RowsOf(Value(ReadAgain(read, {.x_path = path})).x), RowsOf(read.data.x())) << path;
}

TEST(Gct, IsReadAsSavedWithOrWithoutTranspose) {
  const std::string padded =
      absl::StrReplaceAll(std::string(kGct), {{"#1.2\n2\t3\n", "#1.2\t\t\t\t\n2\t3\t\t\t\n"}});
  for (const std::string& x :
       {std::string(kGct), padded, absl::StrReplaceAll(padded, {{"\t", ","}, {"\n", "\r\n"}})}) {
    for (const bool transpose : {false, true}) {
      const Observations read = Value(ReadTwo(x, kSites, {.transpose = transpose}));
      EXPECT_EQ(RowsOf(read.data.x()), kGenes);
      EXPECT_THAT(read.data.feature_names(), ElementsAre("p1", "#2"));
      EXPECT_THAT(read.data.labels(), ElementsAre("gut", "gut", "skin"));
      ExpectToReadAgain(read, Write(x));
    }
  }
}

TEST(Gct, Version13DescribesItsSamples) {
  const std::string x =
      "#1.3\n2\t3\t2\t2\nid\tsymbol\tlength\ts1\ts2\ts3\nsite\tna\tna\tgut\tgut\tskin\n"
      "dose\tna\tna\t0.5\t-666\t2\n11\tA\t5\t9\t8\t7\n12\tB\t6\t1\t0\t2\n";
  const Observations read = Value(ReadText(x, {"site"}));
  EXPECT_EQ(RowsOf(read.data.x()), kGenes);
  EXPECT_THAT(read.data.labels(), ElementsAre("gut", "gut", "skin"));
  ExpectToReadAgain(read, Write(x));
  EXPECT_THAT(RowsOf(Value(ReadText(x, {"dose"})).data.y()),
              ElementsAre(ElementsAre(0.5), ElementsAre(testing::IsNan()), ElementsAre(2)));
}

TEST(Gct, SizesThatDoNotHoldAreRefused) {
  EXPECT_THAT(Error(ReadTwo(kGct.substr(0, kGct.find("#2")), kSites)),
              HasSubstr("declares 2 rows, but has 1; it is cut short"));
  EXPECT_THAT(Error(ReadTwo(kGct.substr(0, kGct.size() - 3), kSites)),
              HasSubstr("line 5 has 4 fields"));
  EXPECT_THAT(Error(ReadTwo("#1.2\n1\t2\nName\tDescription\ts1\np\tq\t1\n", kSites)),
              HasSubstr("declares 2 samples"));
}

TEST(Gct, AQuoteIsTextUnlessItEnclosesItsCell) {
  for (const std::string about : {"\"Homo sapiens\" cDNA", "\"cut sho", "\"a \"\"b\"\"\""}) {
    const std::string x = absl::StrReplaceAll(
        std::string(kGct), {{"a 5\" end", about}, {"\tna\t", "\t3\" UTR\t"}, {"p1", "\"p1\""}});
    const Observations read = Value(ReadTwo(x, kSites));
    EXPECT_EQ(RowsOf(read.data.x()), kGenes) << about;
    EXPECT_THAT(read.data.feature_names(), ElementsAre("p1", "#2"));
  }
  // Plain text may have tabs within quotes too.
  EXPECT_THAT(Value(ReadOne("a\ty\n1\t\"Homo\" cDNA\n2\t\"b \"\"c\"\"\td\"\n")).data.labels(),
              ElementsAre("\"Homo\" cDNA", "b \"c\"\td"));
}

TEST(Cls, LabelsAreNamesPositionsOrInOrderOfAppearance) {
  for (const char* y : {"3 2 1\n# gut skin\ngut gut skin\n", "3\t2\t1\n#gut\tskin\n0\t0\t1\n",
                        "3 2 1\n# skin gut\n1 1\n0\n", "3 2 1\n# gut skin\nG G S\n"}) {
    EXPECT_THAT(Value(ReadTwo(kGct, y)).data.labels(), ElementsAre("gut", "gut", "skin")) << y;
  }
  EXPECT_THAT(Value(ReadTwo(kGct, "3 2 1\n# skin gut\n1 1 0\n")).notes.warnings,
              ElementsAre(HasSubstr("GSEA")));
  EXPECT_THAT(Value(ReadTwo(kGct, "3 2 1\n# 0 1\n1 1 0\n")).data.labels(),
              ElementsAre("1", "1", "0"));
  EXPECT_EQ(RowsOf(Value(ReadTwo(kGct, "#numeric\n#time\n.5 1\n2\n#dose\n3 2 1\n")).data.y()),
            (Rows{{.5, 3}, {1, 2}, {2, 1}}));
  EXPECT_THAT(Error(ReadTwo(kGct, "3 2 1\n# gut skin\n0 0")),
              HasSubstr("declares 3 samples, but has 2"));
}

constexpr std::string_view kGeoSamples =
    "!Series_title\t\"A \"toy\" series\"\n\n!Sample_title\t\"a1\"\t\"a2\"\t\"a3\"\n"
    "!Sample_source_name_ch1\t\"gut\"\t\"gut\"\t\"skin\"\n"
    "!Sample_characteristics_ch1\t\"disease state: ill\"\t\"disease state: well\"\t\"age: 30.5\"\n"
    "!Sample_characteristics_ch1\t\"age: 10\"\t\"age: 20\"\t\"disease state: ill\"\n"
    "!series_matrix_table_begin\n\"ID_REF\"\t\"s1\"\t\"s2\"\t\"s3\"\n";
const std::string kGeo =
    std::string(kGeoSamples) + "7892501\t9\t8\t7\n7892502\t1\t0\t2\n!series_matrix_table_end\n";

TEST(Geo, ATargetIsALineOrACharacteristic) {
  for (const char* line :
       {"!Sample_source_name_ch1", "Sample_source_name_ch1", "source_name_ch1"}) {
    EXPECT_THAT(Value(ReadText(kGeo, {line})).data.labels(), ElementsAre("gut", "gut", "skin"));
  }
  const Observations read = Value(ReadText(kGeo, {"disease state"}));
  EXPECT_EQ(RowsOf(read.data.x()), kGenes);
  EXPECT_THAT(read.data.labels(), ElementsAre("ill", "well", "ill"));
  ExpectToReadAgain(read, Write(kGeo));
  EXPECT_EQ(RowsOf(Value(ReadText(kGeo, {"age:ch1"})).data.y()), (Rows{{10}, {20}, {30.5}}));
  EXPECT_THAT(Value(ReadTwo(kGeo, kSites)).data.labels(), ElementsAre("gut", "gut", "skin"));
  EXPECT_THAT(Error(ReadText(kGeo.substr(0, kGeo.size() - 30), {"age"})), HasSubstr("cut short"));
}

TEST(Geo, ATableThatWasEditedApartFromItsSamplesIsRefused) {
  const auto series = [](const char* table) {
    return ReadText(absl::StrCat("!Series_title\tt\n!Sample_geo_accession\tGSM1\tGSM2\tGSM3\n"
                                 "!Sample_title\tp\tq\tp\n!series_matrix_table_begin\n",
                                 table, "!series_matrix_table_end\n"),
                    {"title"});
  };
  EXPECT_THAT(Error(series("ID_REF\tGSM2\tGSM3\ng\t1\t2\n")),
              HasSubstr("has 3 values, but the table has 2"));
  EXPECT_THAT(Error(series("ID_REF\tGSM2\tGSM1\tGSM3\ng\t1\t2\t3\n")),
              HasSubstr("\"GSM1\" where the table has \"GSM2\""));
  EXPECT_TRUE(series("ID_REF\ta\tb\tc\ng\t1\t2\t3\n").ok());
}

TEST(Geo, ASeriesWithoutValuesDescribesTheSamplesOfAnotherFile) {
  const std::string series = std::string(kGeoSamples) + "!series_matrix_table_end\n";
  EXPECT_THAT(Error(ReadText(series, {"age"})), HasSubstr("pass that as --x, and this as --y"));
  const Observations read =
      Value(ReadSource({.x_path = Write("gene,a3,a1,a2\ng,7,9,8\nh,2,1,0\n", "x.csv"),
                        .y_path = Write(series),
                        .targets = {"age"}}));
  EXPECT_EQ(RowsOf(read.data.y()), (Rows{{30.5}, {10}, {20}}));
}

constexpr std::string_view kArffHeader =
    "% A comment\n@RELATION 'toy: -C 2'\n@attribute 'the size' REAL\n@attribute stage{1, 2,'3'}\n"
    "@attribute\tsite {NA,'a, b'} % where\n@attribute on {0,1}\n@attribute Y1 numeric\n"
    "@attribute Y2 {0,1}\n\n@data\n";

TEST(Arff, DenseAndSparseRowsReadAlike) {
  for (const std::string rows :
       {"1.5,1,NA,1,2.5,0\n0, 3, 'a, b', 0, 0, 1 % odd\n",
        "{0 1.5,3 1,4 2.5}\n{1 3, 2 'a, b', 5 1}\n", "1.5,1,NA,1,2.5,0\n{5 1,1 3,2 \"a, b\"}\n"}) {
    const std::string text = std::string(kArffHeader) + rows;
    const Observations read = Value(ReadText(text, {"Y1", "Y2"}));
    EXPECT_EQ(read.data.x().has_sparsity(), rows.find('{') != rows.npos);
    EXPECT_THAT(read.data.feature_names(),
                ElementsAre("the size", "stage=1", "stage=3", "site=NA", "site=a, b", "on"));
    EXPECT_EQ(RowsOf(read.data.x()), (Rows{{1.5, 1, 0, 1, 0, 1}, {0, 0, 1, 0, 1, 0}}));
    EXPECT_EQ(RowsOf(read.data.y()), (Rows{{2.5, 0}, {0, 1}}));
    ExpectToReadAgain(read, Write(text));
    EXPECT_THAT(Value(ReadText(text, {"stage"})).data.labels(), ElementsAre("1", "3"));
    EXPECT_THAT(Value(ReadText(text, {"Y2"})).data.labels(), ElementsAre("0", "1"));
  }
}

TEST(Arff, FaultsAreNamed) {
  for (const auto& [rows, message] : std::vector<std::pair<std::string, std::string>>{
           {"1.5,1,NA,1,2.5\n", "line 11: the row has 5 of its 6 values"},
           {"1.5,1,NA,1,2.5,0,7\n", "more than its 6 values"},
           {"1.5,4,NA,1,2.5,0\n", "\"4\" is not one of the values of \"stage\""},
           {"1.5,1,'NA,1,2.5,0\n", "never closed"},
           {"1.5,1,NA,1,2.5,0,{3}\n", "a weight in braces"},
           {"1,1,NA,1,1,0\n1.5,?,NA,1,2.5,0\n", "column \"stage\": the value is missing"},
           {"{}\n{1 ?}\n", "column \"stage\": the value is missing"},
           {"{6 1}\n", "must be from 0 to 5"},
           {"{0 1,0 2}\n", "is there twice"},
           {"{0 1,4 2", "no closing }"}}) {
    EXPECT_THAT(Error(ReadText(std::string(kArffHeader) + rows, {"Y1"})), HasSubstr(message));
  }
  EXPECT_THAT(Error(ReadText(kArffHeader.substr(0, kArffHeader.find("@data")), {"Y1"})),
              HasSubstr("ends before @data"));
  EXPECT_THAT(Error(ReadText("@relation r\n@attribute bag relational\n", {"bag"})),
              HasSubstr("\"relational\""));
}

TEST(Svmlight, WithASecondFileItsLabelsAreIgnored) {
  const std::string x = "0,1 1:0.5 2:1\n 1:0.25\n1 2:3\n";
  const Observations read = Value(ReadTwo(x, "u,v\n1,1\n0,0\n0,1\n"));
  EXPECT_EQ(RowsOf(read.data.x()), (Rows{{0.5, 1}, {0.25, 0}, {0, 3}}));
  ExpectToReadAgain(read, Write(x));
}

// Two families have a person 11. The last line is of someone without genotypes.
constexpr std::string_view kPhenotypes =
    "4 41 5.5\n2 11 3.5\n1 12 2.5\n3 31 4.5\n1 11 1.5\n9 91 -9\n";
const Rows kTrait = {{1.5}, {2.5}, {3.5}, {4.5}, {5.5}};

TEST(Plink, PhenotypesAreMatchedByFamilyAndPerson) {
  for (const char* x : {"genotypes.bed", "genotypes.raw"}) {
    for (const std::string header :
         {"FID IID trait\n", "#FID\tIID\ttrait\n", "fam person trait\n", ""}) {
      SCOPED_TRACE(x + header);
      const DataSource source{.x_path = Sample(x),
                              .y_path = Write(header + std::string(kPhenotypes), "p.txt")};
      const Observations read = Value(ReadSource(source));
      EXPECT_EQ(RowsOf(read.data.y()), kTrait);
      EXPECT_EQ(read.data.x().columns(), 3);
    }
  }
}

TEST(Plink, FeaturesMayLackAHeaderToo) {
  const Observations read =
      Value(ReadTwo("F1 1 0 2\nF2 1 1 1\n", "FID IID t\nF2 1 2.5\nF1 1 1.5\n"));
  EXPECT_EQ(RowsOf(read.data.x()), (Rows{{0, 2}, {1, 1}}));
  EXPECT_EQ(RowsOf(read.data.y()), (Rows{{1.5}, {2.5}}));
}

TEST(Plink, MinusNineIsMissing) {
  const DataSource source{
      .x_path = Sample("genotypes.bed"),
      .y_path = Write(absl::StrReplaceAll(std::string(kPhenotypes), {{"2.5", "-9.0"}}), "p.txt")};
  EXPECT_THAT(Error(ReadSource(source, {}, v1::FAMILY_MULTINOMIAL)),
              HasSubstr("the value is missing (-9.0)"));
  EXPECT_EQ(RowsOf(Value(ReadSource(source, {.drop_incomplete = true})).data.y()),
            (Rows{{1.5}, {3.5}, {4.5}, {5.5}}));
  for (const char* x : {"genotypes.bed", "genotypes.raw"}) {
    const Observations read = Value(ReadSource({.x_path = Sample(x), .targets = {"PHENOTYPE"}},
                                               {.drop_incomplete = true}, v1::FAMILY_MULTINOMIAL));
    EXPECT_THAT(read.data.labels(), ElementsAre("2", "1", "2"));
    EXPECT_EQ(read.data.x().columns(), 3);
  }
}

constexpr std::string_view kRaw =
    "FID IID PAT MAT SEX PHENOTYPE rs1_A rs2_T\n0 S1 0 0 1 -9 0 NA\n0 S2 0 0 2 -9 NA 1\n"
    "0 S3 0 0 1 -9 2 NA\n0 S4 0 0 2 -9 NA 2\n";

absl::StatusOr<Observations> ReadBesideRaw(std::string_view y, const ReadOptions& options = {}) {
  return ReadSource({.x_path = Write(kRaw, "g.raw"), .y_path = Write(y, "g.pheno")}, options);
}

TEST(Plink, MinusNineIsMissingUnderAnyHeadingsAndCallsAreStillFilled) {
  for (const char* y :
       {"ID t\nS4 4.5\nS2 -9\nS1 1.5\nS3 3.5\n", "sample,t\nS4,4.5\nS2,-9.0\nS1,1.5\nS3,3.5\n",
        "S4 S4 4.5\nS2 S2 -9\nS1 S1 1.5\nS3 S3 3.5\n", "7 S4 4.5\n7 S2 -9\n8 S1 1.5\n8 S3 3.5\n"}) {
    const Observations read = Value(ReadBesideRaw(y, {.drop_incomplete = true}));
    EXPECT_EQ(RowsOf(read.data.y()), (Rows{{1.5}, {3.5}, {4.5}})) << y;
    EXPECT_EQ(RowsOf(read.data.x()), (Rows{{0, 2}, {2, 2}, {1, 2}})) << y;
  }
  const Observations kept = Value(ReadBesideRaw("ID t\nS4 4.5\nS2 -9\nS1 -8.5\nS3 3.5\n"));
  EXPECT_EQ(RowsOf(kept.data.y()), (Rows{{-8.5}, {-9}, {3.5}, {4.5}}));
  EXPECT_THAT(kept.notes.warnings, Contains(HasSubstr("-9 in 1 row, which was kept")));
}

TEST(Plink, AZeroAmongCasesAndControlsGetsAWarning) {
  EXPECT_THAT(
      Value(ReadBesideRaw("FID IID d e\n0 S1 0 0\n0 S2 1 1\n0 S3 2 1\n0 S4 2 0\n")).notes.warnings,
      Contains(HasSubstr("beside 1 and 2 in \"d\"; if it means an unknown status")));
}

TEST(Plink, VariantsWithoutIdsAreToBeNamedByPlink) {
  EXPECT_THAT(Error(ReadTwo(absl::StrReplaceAll(std::string(kRaw), {{"rs1_A rs2_T", "._G ._G"}}),
                            "ID t\nS1 1\n")),
              HasSubstr("several variants named \"._G\"; export it again with plink2 --set-all"));
}

TEST(Plink, OnlyTheVariantsThatAreUsedNeedBeThere) {
  const v1::Model model = ModelOf(Value(
      ReadSource({.x_path = Sample("genotypes.bed"), .y_path = Write(kPhenotypes, "p.txt")})));
  // It lacks rs2, and its rs1 has other alleles.
  const std::string cohort = Write("FID IID rs3_T rs1_T(/C)\n1 1 1 0\n1 2 1 2\n");
  const auto read = [&](int feature) {
    return ReadForPrediction({cohort}, model, {}, [&] {
      v1::ColumnChoice used;
      used.add_positions(feature);
      return used;
    });
  };
  EXPECT_EQ(RowsOf(Value(read(2)).x), (Rows{{0, 0, 1}, {0, 0, 1}}));
  EXPECT_THAT(Error(read(1)), HasSubstr("lacks 1 column that the model needs: \"rs2\""));
  EXPECT_THAT(Error(read(0)), HasSubstr("has the alleles"));
}

TEST(Plink, CovariatesStandBesideTheGenotypesWithoutWideningThem) {
  const std::string covariates =
      Write("FID IID PC1 site\n1 12 .2 b\n1 11 .1 a\n2 11 .3 a\n4 41 .5 a\n3 31 .4 b\n", "c.txt");
  const Observations read = Value(ReadSource({.x_path = Sample("genotypes.bed"),
                                              .y_path = Write(kPhenotypes, "p.txt"),
                                              .covariate_path = covariates}));
  EXPECT_EQ(read.data.x().compact().type(), v1::VALUE_TYPE_GENOTYPE);
  EXPECT_EQ(RowsOf(read.data.x()), (Rows{{2, 1, 0, .1, 1, 0},
                                         {1, 0, 1, .2, 0, 1},
                                         {0, 2, 0, .3, 1, 0},
                                         {0, kMissingGenotype, 0, .4, 0, 1},
                                         {0, 0, 2, .5, 1, 0}}));
  EXPECT_EQ(
      RowsOf(Value(ReadAgain(read, {.x_path = Sample("swapped.bed"), .y_path = covariates})).x),
      RowsOf(read.data.x()));
}

TEST(Plink, VariantsAreFoundByIdAndTurned) {
  const auto filled = [](Rows rows) {
    // The one missing call stands for the mean of the other four.
    if (rows.size() == 5 && rows[3][1] == kMissingGenotype) {
      rows[3][1] = (rows[0][1] + rows[1][1] + rows[2][1] + rows[4][1]) / 4;
    }
    return rows;
  };
  const Texts files = {"genotypes.bed", "genotypes.raw", "swapped.bed", "swapped.raw"};
  for (const std::string& fitted : files) {
    const Observations read =
        Value(ReadSource({.x_path = Sample(fitted), .y_path = Write(kPhenotypes, "p.txt")}));
    for (const std::string& later : files) {
      EXPECT_EQ(filled(RowsOf(Value(ReadAgain(read, {.x_path = Sample(later)})).x)),
                filled(RowsOf(read.data.x())))
          << fitted << " " << later;
    }
  }
  const Observations read =
      Value(ReadSource({.x_path = Sample("genotypes.bed"), .y_path = Write(kPhenotypes, "p.txt")}));
  EXPECT_THAT(Value(ReadAgain(read, {.x_path = Sample("swapped.bed")})).notes.accounts,
              Contains(HasSubstr("other allele of 1 variant, which were turned: \"rs2\"")));
  EXPECT_THAT(
      Error(ReadAgain(read, {.x_path = Write("FID IID rs1_T(/C) rs2_T rs3_T\n1 1 0 1 2\n")})),
      HasSubstr("\"rs1\" has the alleles \"T/C\", but the model's has \"A/G\""));
}

const Rows kCells = {{1, 0, 2}, {0, 3, 0}, {4, 0, 0}, {0, 5, 6.5}};
constexpr std::string_view kCellTypes = "barcode,type\nAAGT-1,NK\nAAAC-1,T\nAAAG-1,B\nAACT-1,T\n";

// Returns the folder.
std::string WriteTenx(const std::string& prefix, const char* genes = "features.tsv") {
  Write("AAAC-1\nAAAG-1\nAACT-1\nAAGT-1\n", prefix + "barcodes.tsv");
  Write(
      "ENSG01\tCD3E\tGene Expression\nENSG02\tMS4A1\tGene Expression\nENSG03\tLYZ\tGene "
      "Expression\n",
      prefix + genes);
  const std::string matrix = Write(
      "%%MatrixMarket matrix coordinate real general\n%metadata_json: {}\n3 4 6\n"
      "1 1 1\n3 1 2\n2 2 3\n1 3 4\n2 4 5\n3 4 6.5\n",
      prefix + "matrix.mtx");
  return matrix.substr(0, matrix.rfind('/'));
}

TEST(Tenx, AFolderOrItsMatrixHasNamesAndStaysSparse) {
  for (const std::string& x : {WriteTenx("v3/"), WriteTenx("v2/", "genes.tsv") + "/",
                               WriteTenx("geo/GSM1_") + "/GSM1_matrix.mtx", Sample("tenx.h5.gz")}) {
    for (const bool transpose : {false, true}) {
      const Observations read =
          Value(ReadSource({.x_path = x, .y_path = Write(kCellTypes)}, {.transpose = transpose}));
      EXPECT_TRUE(read.data.x().has_sparsity());
      EXPECT_EQ(RowsOf(read.data.x()), kCells);
      EXPECT_THAT(read.data.feature_names(), ElementsAre("CD3E", "MS4A1", "LYZ"));
      EXPECT_THAT(read.data.labels(), ElementsAre("T", "B", "T", "NK"));
    }
  }
}

TEST(Tenx, AModelFindsItsGenesBySymbolOrId) {
  for (const std::string names : {"LYZ,CD3E", "ENSG03,ENSG01"}) {
    const Observations read = Value(ReadOne(names + ",y\n1,2,p\n3,5,q\n"));
    for (const std::string& x : {WriteTenx("v3/"), Sample("csc.h5ad.gz")}) {
      const PredictionRows rows = Value(ReadAgain(read, {.x_path = x}));
      EXPECT_EQ(RowsOf(rows.x), (Rows{{2, 1}, {0, 0}, {0, 4}, {6.5, 0}}));
      EXPECT_THAT(rows.row_names, ElementsAre("AAAC-1", "AAAG-1", "AACT-1", "AAGT-1"));
    }
  }
}

TEST(Tenx, FilesThatDoNotBelongTogetherAreRefused) {
  const std::string folder = WriteTenx("short/");
  Write("AAAC-1\nAAAG-1\n", "short/barcodes.tsv");
  EXPECT_THAT(Error(ReadSource({.x_path = folder})), HasSubstr("has 2 barcodes"));
  WriteTenx("two/a_");
  EXPECT_THAT(Error(ReadSource({.x_path = WriteTenx("two/b_")})), HasSubstr("several matrices"));
}

TEST(AnnData, EveryLayoutReadsTheSame) {
  for (const std::string layout : {"dense", "csr", "csc", "v0.6", "v0.7"}) {
    const std::string packed = Sample(layout + ".h5ad.gz");
    for (const std::string& path : {packed, Write(Content(packed), "cells.h5ad")}) {
      SCOPED_TRACE(packed);
      const Observations read = Value(ReadSource({.x_path = path, .targets = {"cell_type"}}));
      EXPECT_EQ(read.data.x().has_sparsity(), layout != "dense" && layout != "v0.7");
      EXPECT_EQ(RowsOf(read.data.x()), kCells);
      EXPECT_THAT(read.data.feature_names(), ElementsAre("CD3E", "MS4A1", "LYZ"));
      EXPECT_THAT(read.data.labels(), ElementsAre("T", "B", "T", "NA"));
      ExpectToReadAgain(read, path);
    }
  }
}

TEST(AnnData, ColumnsOfObsKeepTheirTypes) {
  const auto read = [](const char* target, const Texts& covariates = {}) {
    return ReadSource(
        {.x_path = Sample("csr.h5ad.gz"), .targets = {target}, .covariates = covariates});
  };
  EXPECT_THAT(Value(read("cluster")).data.labels(), ElementsAre("2", "0", "2", "1"));
  EXPECT_THAT(Value(read("treated")).data.labels(), ElementsAre("True", "False", "True", "False"));
  EXPECT_EQ(RowsOf(Value(read("age")).data.y()), (Rows{{30.5}, {41}, {52}, {63}}));
  EXPECT_THAT(RowsOf(Value(read("visits")).data.y()).at(1), ElementsAre(testing::IsNan()));
  EXPECT_THAT(Error(read("donor")), HasSubstr("row 3, column \"donor\": the value is missing"));
  EXPECT_THAT(Error(read("kind")), HasSubstr("its columns are \"cell_type\""));
  const Observations adjusted = Value(read("cell_type", {"age", "treated"}));
  EXPECT_THAT(RowsOf(adjusted.data.x()), Contains(ElementsAre(1, 0, 2, 30.5, 0, 1)));
  ExpectToReadAgain(adjusted, Sample("dense.h5ad.gz"));
}

TEST(AnnData, ADenseMatrixIsSentFromItsOwnCells) {
  const Observations read = Value(ReadSource(
      {.x_path = Sample("dense.h5ad.gz"), .targets = {"age"}, .delivery = Delivery::kStreamed}));
  EXPECT_EQ(read.data.x().compact().type(), v1::VALUE_TYPE_FLOAT);
  EXPECT_TRUE(read.rest_of_x != nullptr);
}

TEST(AnnData, WhatCannotBeReadIsRefused) {
  const auto error = [](const std::string& path) {
    return Error(ReadSource({.x_path = path, .targets = {"age"}}));
  };
  EXPECT_THAT(error(Sample("lzf.h5ad.gz")), HasSubstr("compression=\"gzip\""));
  EXPECT_THAT(error(Sample("declared.h5ad.gz")), HasSubstr("far more than a file"));
  EXPECT_THAT(error(Sample("linked.h5ad.gz")), HasSubstr("is not followed"));
  const std::string whole = Content(Sample("csr.h5ad.gz"));
  for (const size_t size : {size_t{8}, whole.size() / 2, whole.size() - 1}) {
    EXPECT_THAT(error(Write(whole.substr(0, size))), HasSubstr("damaged or cut short"));
  }
}

TEST(Workbook, CellsAreReadByTheirValuesAndDatesAsText) {
  for (const char* name : {"openpyxl.xlsx", "libreoffice.xlsx"}) {
    for (const char* sheet : {"", "data", "2"}) {
      SCOPED_TRACE(absl::StrCat(name, " ", sheet));
      const Observations read =
          Value(ReadSource({.x_path = Sample(name), .targets = {"y"}}, {.sheet = sheet}));
      EXPECT_THAT(read.data.feature_names(),
                  ElementsAre("dose", "share", "day=2024-02-29", "day=2024-03-01", "fed=FALSE",
                              "fed=TRUE"));
      EXPECT_EQ(RowsOf(read.data.x()), (Rows{{0.1, 0.25, 1, 0, 0, 1},
                                             {1e-7, 0.5, 0, 1, 1, 0},
                                             {1234.5, 1, 1, 0, 0, 1},
                                             {-2, 0, 0, 1, 0, 1}}));
      EXPECT_THAT(read.data.labels(), ElementsAre("p", "q", "p", "é"));
      EXPECT_EQ(read.notes.warnings.size(), *sheet == '\0' ? 1 : 0);
      ExpectToReadAgain(read, Sample(name));
    }
    EXPECT_THAT(Error(ReadSource({.x_path = Sample(name), .targets = {"z"}})),
                HasSubstr("row 3, column \"ratio\": \"2024-05-01\" is not a number"));
  }
}

TEST(Workbook, WhatCannotBeReadIsRefused) {
  const auto error = [](const std::string& path, const char* sheet = "") {
    return Error(ReadSource({.x_path = path, .targets = {"y"}}, {.sheet = sheet}));
  };
  EXPECT_THAT(error(Sample("openpyxl.xlsx"), "5"),
              HasSubstr("are \"Read me\", \"Data\", \"Traits\""));
  EXPECT_THAT(error(Sample("uncomputed.xlsx")),
              HasSubstr("row 7 of its Excel sheet \"Data\" has a formula"));
  EXPECT_THAT(error(Sample("bomb.xlsx.gz")), HasSubstr("would unpack"));
  const std::string whole = Content(Sample("openpyxl.xlsx"));
  EXPECT_THAT(error(Write(whole.substr(0, whole.size() / 2))), HasSubstr("damaged or cut short"));
}

}  // namespace
}  // namespace grouppath::tables
