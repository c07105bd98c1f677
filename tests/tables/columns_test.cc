#include "tables/feature_options.h"
#include "tests/tables/reading.h"

namespace grouppath::tables {
namespace {

TEST(Columns, TextBecomesIndicatorsOfItsLevels) {
  const v1::Data data = Value(ReadOne("a,c,b,y\n1,red,4,.5\n2,blue,5,1\n3,red,6,2\n")).data;
  EXPECT_EQ(RowsOf(data.x()), (Rows{{1, 0, 1, 4}, {2, 1, 0, 5}, {3, 0, 1, 6}}));
  EXPECT_THAT(data.feature_names(), ElementsAre("a", "c=blue", "c=red", "b"));
  ASSERT_EQ(data.text_columns_size(), 1);
  EXPECT_EQ(data.text_columns(0).name(), "c");
  EXPECT_EQ(data.text_columns(0).first_feature(), 1);
  EXPECT_THAT(data.text_columns(0).levels(), ElementsAre("blue", "red"));
}

TEST(Columns, ATypoIsNeverACategory) {
  for (const std::string typo : {"2.4x", "two", "\"2,4\"", "#DIV/0!", "1..2", "--1", "1 2"}) {
    EXPECT_THAT(
        Error(ReadOne("y,ash\np,1.5\nq,2.5\np," + typo + "\n")),
        AllOf(HasSubstr("data.csv, line 4, column \"ash\": \""), HasSubstr("is not a number")));
  }
  EXPECT_THAT(Error(ReadOne("a,y\n1,1.5\n2,2.5x\n3,3\n")), HasSubstr("line 3, column \"y\""));
  EXPECT_THAT(Error(ReadOne("a,y\n12%,p\n7%,q\n")), HasSubstr("\"12%\" is not a number"));
  EXPECT_THAT(Error(ReadOne("y,a\np,0.3\nq,low\np,low\nq,low\n")),
              HasSubstr("\"low\" is not a number"));
  EXPECT_THAT(Error(ReadOne("a,y\n1,p\n-Inf,q\n")),
              HasSubstr("line 3, column \"a\": \"-Inf\" is not finite"));
}

TEST(Columns, NumbersAreCategoriesOnRequest) {
  const std::string text = "chr,y\n1,p\n2,q\nX,p\n1.0,q\n";
  EXPECT_THAT(Error(ReadOne(text)), HasSubstr("--text-columns \"chr\""));
  EXPECT_THAT(Value(ReadOne(text, {.text_columns = {"chr"}})).data.feature_names(),
              ElementsAre("chr=1", "chr=2", "chr=X"));
}

TEST(Columns, IdentifiersAreNotCategories) {
  std::string text = "a,note,y\n";
  for (int i = 0; i < 6; ++i) text += "1.5,n" + std::to_string(i) + ",p\n";
  EXPECT_THAT(Error(ReadOne(text)), AllOf(HasSubstr("6 different texts"), HasSubstr("--exclude")));
}

TEST(Columns, LabelsThatAlmostAgreeGetAWarning) {
  const Observations read = Value(ReadOne("a,y\n1,Type A\n2,type  a\n3,ÉTÉ\n4,été\n"));
  EXPECT_THAT(read.data.labels(), ElementsAre("Type A", "type  a", "ÉTÉ", "été"));
  EXPECT_THAT(read.notes.warnings, ElementsAre(HasSubstr("\"Type A\" and \"type  a\""),
                                               HasSubstr("\"ÉTÉ\" and \"été\"")));
}

TEST(Columns, TypesetPunctuationGetsAWarningToo) {
  EXPECT_THAT(Value(ReadOne("a,y\n1,d'Or\n2,d’Or\n3,B-cell\n4,B–cell\n")).notes.warnings,
              ElementsAre(HasSubstr("\"B–cell\""), HasSubstr("\"d’Or\"")));
}

TEST(Columns, AMissingValueIsPlacedOrItsRowDropped) {
  for (const std::string mark : {"", "NA", "NaN", "#N/A"}) {
    for (const std::string& row : {mark + ",red,q", "2," + mark + ",q", "2,green," + mark}) {
      const std::string text = "a,c,y\n1,red,p\n" + row + "\n3,red,q\n";
      SCOPED_TRACE(text);
      EXPECT_THAT(Error(ReadOne(text)),
                  AllOf(HasSubstr("line 3, column"), HasSubstr("--drop-incomplete")));
      const Observations read = Value(ReadOne(text, {.drop_incomplete = true}));
      EXPECT_EQ(RowsOf(read.data.x()), (Rows{{1, 1}, {3, 1}}));
      EXPECT_THAT(read.notes.warnings, ElementsAre(HasSubstr("left out 1 of 3 rows")));
    }
  }
  EXPECT_THAT(Error(ReadOne("a,b,y\n1,,p\n2,,q\n")), HasSubstr("--exclude \"b\""));
  EXPECT_THAT(Error(ReadOne("a,b,y\n1,,p\n,2,q\n", {.drop_incomplete = true})),
              HasSubstr("every row"));
}

TEST(Columns, RolesAreTakenOutOfTheFeatures) {
  const std::string path = Write("a,w,o,fold,b,junk,y\n1,2,.5,B,7,,1.5\n3,0,.25,A,8,x,2\n");
  DataSource source{.x_path = path,
                    .targets = {" Y"},
                    .weights = "w",
                    .offsets = {"o"},
                    .fold_column = "fold",
                    .exclude = {"B", "junk"}};
  const Observations read = Value(ReadForFit(source, {}, {}));
  EXPECT_EQ(RowsOf(read.data.x()), (Rows{{1, 7}, {3, 8}}));
  EXPECT_THAT(read.exclude, ElementsAre("b"));
  EXPECT_THAT(read.data.weights(), ElementsAre(2, 0));
  EXPECT_EQ(RowsOf(read.data.offset()), (Rows{{0.5}, {0.25}}));
  EXPECT_THAT(read.data.offset_names(), ElementsAre("o"));
  EXPECT_THAT(read.fold_ids, ElementsAre(1, 0));
  source.weights = "y";
  EXPECT_THAT(Error(ReadForFit(source, {}, WithFlags())),
              HasSubstr("by --target and again by --weights"));
  EXPECT_THAT(
      Error(ReadForFit(
          {.x_path = Write("a,w,y\n1,1,p\n2,-1,q\n"), .targets = {"y"}, .weights = "w"}, {}, {})),
      HasSubstr("line 3, column \"w\": the weight is -1"));
}

TEST(Columns, TargetsDecideTheFamily) {
  const std::string path = Write("a,k,m,t,r\n1,2,1,p,.5\n2,10,0,q,1\n3,2.0,1,p,2\n");
  const auto read = [&](const Texts& targets, v1::Family family = v1::FAMILY_UNSPECIFIED) {
    return ReadForFit({.x_path = path, .targets = targets}, family, WithFlags());
  };
  EXPECT_EQ(Value(read({"t"})).family, v1::FAMILY_MULTINOMIAL);
  EXPECT_EQ(Value(read({"r"})).family, v1::FAMILY_GAUSSIAN);
  EXPECT_EQ(Value(read({"m", "k"})).family, v1::FAMILY_GAUSSIAN);
  EXPECT_EQ(RowsOf(Value(read({"m", "k"}, v1::FAMILY_MULTINOMIAL)).data.y()),
            (Rows{{1, 2}, {0, 10}, {1, 2}}));
  EXPECT_THAT(Error(read({"k"})), HasSubstr("--family"));
  EXPECT_THAT(Value(read({"k"}, v1::FAMILY_MULTINOMIAL)).data.labels(),
              ElementsAre("2", "10", "2"));
  EXPECT_THAT(Error(read({"t"}, v1::FAMILY_GAUSSIAN)), HasSubstr("holds text"));
  EXPECT_THAT(Error(read({"t", "r"})), HasSubstr("holds text"));
  EXPECT_THAT(Error(read({})), HasSubstr("--target"));
}

TEST(Columns, MoreSpellingsOfAMissingValue) {
  const std::string text = "a,c,y\n1.5,red,p\nND,red,q\n-99.0,blue,q\n2.5,ND,p\n3.5,blue,q\n";
  const Observations read = Value(ReadOne(text, {.drop_incomplete = true, .na = {"ND", "-99"}}));
  EXPECT_EQ(RowsOf(read.data.x()), (Rows{{1.5, 0, 1}, {3.5, 1, 0}}));
  EXPECT_THAT(Error(ReadAgain(read, {.x_path = Write("a,c\n-99,red\n")})),
              HasSubstr("the value is missing (-99)"));
}

TEST(Columns, AnEmptyTargetLeavesNothingToFit) {
  EXPECT_THAT(Error(ReadOne("a,y\n1,\n2,\n3,\n", {.drop_incomplete = true})),
              testing::EndsWith("every value is missing, so there is nothing to fit"));
}

TEST(Columns, ANumberSaysWhichColumnItMeant) {
  const std::string path = Write("i_1 1.5 3 b\ni_2 2.5 4 a\ni_3 3.5 9 b\n");
  for (const char* target : {"3", "4"}) {
    const Observations read = Value(ReadSource({.x_path = path, .targets = {target}}));
    EXPECT_THAT(read.data.labels(), ElementsAre("b", "a", "b"));
    EXPECT_THAT(*target == '3' ? read.notes.warnings : read.notes.accounts,
                Contains(AllOf(HasSubstr("is column 4"), HasSubstr("\"b\", \"a\", \"b\""))));
    EXPECT_EQ(RowsOf(Value(ReadAgain(read, {.x_path = path})).x), RowsOf(read.data.x()));
  }
  for (const char* target : {"5", "Y1", "x1"}) {
    EXPECT_THAT(Error(ReadSource({.x_path = path, .targets = {target}})),
                HasSubstr("no such column"));
  }
}

TEST(Patterns, FitNamesAndRanges) {
  const std::string path = Write("a,t_1,t_2,b*,t_10,c:d,bb\n1,.5,.6,4,.7,6,7\n2,.1,.2,5,.3,7,9\n");
  const auto targets = [&](DataSource source) {
    source.x_path = path;
    return TextsOf(Value(ReadSource(source, {}, v1::FAMILY_GAUSSIAN)).data.response_names());
  };
  EXPECT_THAT(targets({.targets = {"t_*"}}), ElementsAre("t_1", "t_2", "t_10"));
  EXPECT_THAT(targets({.targets = {"T_?"}}), ElementsAre("t_1", "t_2"));
  EXPECT_THAT(targets({.targets = {"t_2:t_10"}}), ElementsAre("t_2", "b*", "t_10"));
  EXPECT_THAT(targets({.targets = {"t_10:c:d"}}), ElementsAre("t_10", "c:d"));
  EXPECT_THAT(targets({.targets = {"b*", "c:d"}}), ElementsAre("b*", "c:d"));
  EXPECT_THAT(targets({.targets = {"t_*", "t_1"}}), ElementsAre("t_2", "t_10", "t_1"));
  EXPECT_THAT(targets({.targets = {"t_*"}, .weights = "t_2", .exclude = {"t_10"}}),
              ElementsAre("t_1"));
  EXPECT_THAT(Value(ReadSource({.x_path = path, .targets = {"t_1"}, .exclude = {"t_*"}})).exclude,
              ElementsAre("t_2", "t_10"));
  EXPECT_THAT(Error(ReadSource({.x_path = path, .targets = {"t_2:a"}})),
              HasSubstr("runs backwards"));
  EXPECT_THAT(Error(ReadSource({.x_path = path, .targets = {"u_*"}})), HasSubstr("no such column"));
  EXPECT_THAT(Error(ReadSource({.x_path = path, .targets = {"a"}, .weights = "t_*"})),
              HasSubstr("fits 3 columns"));
  EXPECT_THAT(Value(ReadSource({.x_path = Write("1,.5,.6\n2,.1,.2\n"), .targets = {"2:3"}}))
                  .data.response_names(),
              ElementsAre("V2", "V3"));
}

constexpr std::string_view kSheetOfSamples =
    "id,age,sex,y\ns3,30,m,3.5\ns1,10,f,1.5\ns2,20,m,2.5\n";

TEST(Covariates, JoinTheFeaturesAtTheFitAndAtPrediction) {
  const std::string x = Write("id,a\ns1,1\ns2,2\ns3,3\n", "x.csv");
  const std::string y = Write(kSheetOfSamples, "y.csv");
  const Observations read =
      Value(ReadSource({.x_path = x, .y_path = y, .covariates = {"age", "sex"}}));
  EXPECT_EQ(RowsOf(read.data.x()), (Rows{{1, 10, 1, 0}, {2, 20, 0, 1}, {3, 30, 0, 1}}));
  EXPECT_THAT(read.data.response_names(), ElementsAre("y"));
  EXPECT_THAT(read.data.reading().covariates(), ElementsAre("age", "sex"));

  const std::string some = Write("id,a\ns2,7\n", "some.csv");
  const Rows expected = {{7, 20, 0, 1}};
  EXPECT_EQ(RowsOf(Value(ReadAgain(read, {.x_path = some, .y_path = y})).x), expected);
  EXPECT_EQ(RowsOf(Value(ReadAgain(read, {.x_path = Write("sex,a,age\nm,7,20\n")})).x), expected);
  EXPECT_EQ(RowsOf(Value(ReadAgain(read, {.x_path = some,
                                          .y_path = Write("id,s,years\ns2,m,20\n"),
                                          .covariates = {"years", "s"}}))
                       .x),
            expected);
  const Observations again =
      Value(ReadForAssessment({.x_path = x, .y_path = y}, ModelOf(read), {}));
  EXPECT_EQ(RowsOf(again.data.x()), RowsOf(read.data.x()));
  EXPECT_EQ(RowsOf(again.data.y()), RowsOf(read.data.y()));
}

TEST(Covariates, OfTheFeaturesOwnFileKeepTheirPlace) {
  const std::string x = Write("1.5,2,7\n3.5,4,9\n");
  const Observations read =
      Value(ReadSource({.x_path = x, .y_path = Write("y\np\nq\n", "y.csv"), .covariates = {"x1"}}));
  EXPECT_THAT(read.data.reading().covariates(), ElementsAre("x1"));
  EXPECT_EQ(RowsOf(read.data.x()), (Rows{{1.5, 2, 7}, {3.5, 4, 9}}));
  EXPECT_EQ(RowsOf(Value(ReadAgain(read, {.x_path = x})).x), RowsOf(read.data.x()));
}

TEST(Covariates, LeaveASparseMatrixSparse) {
  const std::string y = Write(kSheetOfSamples, "y.csv");
  for (const char* text : {"%%MatrixMarket matrix coordinate real general\n3 2 2\n1 2 5\n3 1 6\n",
                           "0 2:5\n0\n0 1:6\n"}) {
    const DataSource source{.x_path = Write(text), .y_path = y, .covariates = {"age:sex"}};
    const Observations read = Value(ReadSource(source));
    EXPECT_TRUE(read.data.x().has_sparsity());
    EXPECT_EQ(RowsOf(read.data.x()), (Rows{{0, 5, 30, 0, 1}, {0, 0, 10, 1, 0}, {6, 0, 20, 0, 1}}));
    EXPECT_THAT(read.data.feature_names(), ElementsAre("x1", "x2", "age", "sex=f", "sex=m"));
    EXPECT_EQ(RowsOf(Value(ReadAgain(read, {.x_path = source.x_path, .y_path = y})).x),
              RowsOf(read.data.x()));
  }
}

TEST(FeatureOptions, CellsMayBeEmptyOrAbsent) {
  const v1::Data data = Value(ReadOne("a,b,c,y\n1,2,u,p\n3,4,v,q\n")).data;
  const std::string path =
      Write("Feature,group,Penalty factor,lower\nA,1\nb,,Inf,-0.5\nc,1\n", "options.csv");
  const auto features = Value(ReadFeatureOptions(path, data, {})).features;
  ASSERT_EQ(features.size(), 3);
  EXPECT_EQ(features[0].ShortDebugString(), "feature: \"a\" group: \"1\"");
  EXPECT_EQ(features[1].ShortDebugString(), "feature: \"b\" penalty_factor: inf lower: -0.5");
  EXPECT_EQ(features[2].ShortDebugString(), "feature: \"c\" group: \"1\"");
}

TEST(FeatureOptions, GroupsThatAlmostAgreeGetAWarning) {
  const std::string path = Write("feature,group\na,Blood\nb,blood\n");
  EXPECT_THAT(Value(ReadFeatureOptions(path, {}, {})).notes.warnings,
              ElementsAre(HasSubstr("\"Blood\" and \"blood\"")));
}

TEST(FeatureOptions, MistakesAreNamed) {
  const v1::Data data = Value(ReadOne("a,b,y\n1,2,p\n3,4,q\n")).data;
  const auto error = [&](const char* text) {
    return Error(ReadFeatureOptions(Write(text), data, {}));
  };
  EXPECT_THAT(error("feature,penalty\na,1\n"), HasSubstr("the column \"penalty\""));
  EXPECT_THAT(error("feature,lower\nz,1\n"),
              HasSubstr("line 2, column \"feature\": \"z\" is not a feature"));
  EXPECT_THAT(error("feature,lower\na,1\nA,2\n"), HasSubstr("listed twice"));
  EXPECT_THAT(error("feature,lower\na,low\n"), HasSubstr("\"low\" is not a number"));
}

}  // namespace
}  // namespace grouppath::tables
