// A refusal that names a setting is right: with that setting, the files read as they were meant.

#include <map>

#include "absl/strings/str_split.h"
#include "tables/setting_fields.h"
#include "tests/tables/reading.h"

namespace grouppath::tables {
namespace {

using enum Setting;

// A setting that the refusal must name. The value is the user's, where the refusal cannot know it.
using Step = std::pair<Setting, std::string>;

struct Case {
  std::string x;
  std::string y;
  std::vector<Step> steps;
  Rows features = {{1.5}, {2.5}, {3.5}};
  Texts labels = {"p", "q", "p"};
};

void Set(const std::string& value, std::string* field) { *field = value; }
void Set(const std::string& value, std::optional<int>* field) { *field = std::stoi(value); }
void Set(const std::string& value, bool* field) { *field = value == "true"; }
void Set(const std::string& value, std::optional<bool>* field) { *field = value == "true"; }
void Set(const std::string& value, Texts* field) { *field = absl::StrSplit(value, ','); }
void Set(const std::string& value, v1::Family* field) {
  *field = value == "gaussian" ? v1::FAMILY_GAUSSIAN : v1::FAMILY_MULTINOMIAL;
}

// Has `read` refused, follows the `steps` of its advice, and returns what it reads then.
template <typename Read>
auto Follow(Settings settings, const std::vector<Step>& steps, const Read& read) {
  std::multimap<Setting, std::string> named;
  settings.options.wording = [&](const Mention& mention) {
    std::string value = mention.value;
    std::erase(value, '"');
    named.emplace(mention.setting, value);
    return AsField(mention);
  };
  const std::string refusal = Error(read(settings));
  for (const auto& [setting, own] : steps) {
    const auto [first, end] = named.equal_range(setting);
    const auto advice = std::find_if(first, end, [&, &own = own](const auto& entry) {
      return own.empty() || entry.second.empty() || entry.second == own;
    });
    EXPECT_THAT(refusal, HasSubstr(AsField({setting})));
    EXPECT_TRUE(advice != end) << refusal;
    const std::string value = own.empty() && advice != end ? advice->second : own;
    std::visit([&](auto* field) { Set(value, field); }, FieldOf(setting, settings).value);
  }
  return Value(read(settings));
}

absl::StatusOr<Observations> Fit(const Settings& settings) {
  return ReadForFit(settings.source, settings.family, settings.options);
}

TEST(Advice, LeadsToTheRightData) {
  const std::string labels = "y\np\nq\np\n";
  const std::string named = "id,y\ns1,p\ns2,q\ns3,p\n";
  const std::string ranks = "patient,a\n3,1.5\n1,2.5\n2,3.5\n5,4.5\n4,5.5\n";
  const std::string ranked = "subject,y\n1,q\n2,p\n3,p\n4,r\n5,s\n";
  const Rows five = {{1.5}, {2.5}, {3.5}, {4.5}, {5.5}};
  const Rows two = {{1.5, 1}, {2.5, 1}, {3.5, 2}};
  const std::string notes = "a,note,y\n1.5,k,p\n2.5,l,q\n3.5,m,p\n4.5,n,q\n";
  const Rows four = {{1.5}, {2.5}, {3.5}, {4.5}};
  const std::vector<Case> cases = {
      {"a;y\n1,500;p\n2,500;q\n3,500;p\n", "", {{kDecimal, "comma"}}},
      {"a;y\n1,500;p\n2,500;q\n3,500;p\n", "", {{kDecimal, "point"}}, {{1500}, {2500}, {3500}}},
      {"a,y\n1.5,p\n.,r\n2.5,q\n3.5,p\n", "", {{kNa, ""}, {kDropIncomplete, ""}}},
      {"a,y\nND,r\n1.5,p\n<LOD,r\n2.5,q\n3.5,p\n", "", {{kNa, ""}, {kDropIncomplete, ""}}},
      {"a,y\n1.5,p\n<0.1,r\n2.5,q\n3.5,p\n", "", {{kNa, ""}, {kDropIncomplete, ""}}},
      {"a,y\n1.5,p\n,r\n2.5,q\n3.5,p\n", "", {{kDropIncomplete, ""}}},
      {"a,b,y\n1.5,,p\n2.5,,q\n3.5,,p\n", "", {{kExclude, ""}}},
      {"a,y\n1,p\n2,q\nX,p\n", "", {{kTextColumns, ""}}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}},
      {"a,y\n1.5,1\n2.5,2\n3.5,1\n",
       "",
       {{kFamily, "multinomial"}},
       {{1.5}, {2.5}, {3.5}},
       {"1", "2", "1"}},
      {notes, "", {{kRowNames, "note"}}, four, {"p", "q", "p", "q"}},
      {notes, "", {{kExclude, "note"}}, four, {"p", "q", "p", "q"}},
      {"mass,mass\na,y\n1.5,p\n2.5,q\n3.5,p\n", "", {{kSkipLines, "1"}}},
      {"a, u:b:y\n1.5:1:p, r\n2.5:1:q, r\n3.5:2:p, r, s\n",
       "",
       {{kDelimiter, ":"}},
       two,
       {"p, r", "q, r", "p, r, s"}},
      {"id,s1,s2,s3\ny,p,q,p\na,1.5,2.5,3.5\n", "", {{kTranspose, ""}}},
      {"[[a]],y\n1.5,p\n2.5,q\n3.5,p\n", "", {{kFormat, ""}}},
      {"a,y\n1.5,\xc3\xa9\n2.5,\xc3\xa9\n3.5,\xe9\n",
       "",
       {{kEncoding, "latin1"}},
       {{1.5}, {2.5}, {3.5}},
       {"Ã©", "Ã©", "é"}},
      {"5.1,2.4x,0.3\n1.5,1,0\n2.5,1,0\n3.5,2,9\n",
       labels,
       {{kHeader, "true"}},
       {{1.5, 1, 0}, {2.5, 1, 0}, {3.5, 2, 9}}},
      {"a\n1.5\n2.5\n3.5\n",
       "r\np\np\n",
       {{kHeader, "false"}},
       {{1.5}, {2.5}, {3.5}},
       {"r", "p", "p"}},
      {"1.5,2.5,3.5\n1,1,2\n", labels, {{kTranspose, ""}}, two},
      {"gene,about,u1,u2,u3\ng,one,1.5,2.5,3.5\nh,two,1,1,2\n", labels, {{kTranspose, ""}}, two},
      {"id,a\ns1,1.5\ns2,2.5\ns4,9\ns3,3.5\n", named, {{kDropIncomplete, ""}}},
      {"gene,k9,s1,s2,s3\ng,7.5,1.5,2.5,3.5\nh,0.5,1,1,2\n", named, {{kAnnotation, "k9"}}, two},
      {"id,a\nu1,1.5\nu2,2.5\nu3,3.5\n", named, {{kByPosition, ""}}},
      {ranks, ranked, {{kRowNames, ""}}, five, {"p", "q", "p", "s", "r"}},
      {"0,1 1:1.5\n1 1:2.5\n0 1:3.5\n", "", {{kYPath, Write(labels, "labels.csv")}}},
      {"a\n1.5\n2.5\n3.5\n", "y,u\np,k\nq,k\np,l\n", {{kTargets, "y"}}},
  };
  for (const Case& one : cases) {
    SCOPED_TRACE(one.x);
    Settings settings{.source = {.x_path = Write(one.x, "x.csv")}};
    if (!one.y.empty()) settings.source.y_path = Write(one.y, "y.csv");
    if (one.y.empty()) settings.source.targets = {"y"};
    const Observations read = Follow(settings, one.steps, Fit);
    EXPECT_EQ(RowsOf(read.data.x()), one.features);
    EXPECT_EQ(TextsOf(read.data.labels()), one.labels);
  }
}

TEST(Advice, SettlesWhichRowsAndColumnsGoTogether) {
  const Settings repeats{
      .source = {.x_path = Write("cage,a\n1,1.5\n1,2.5\n2,3.5\n2,4.5\n", "x.csv"),
                 .y_path = Write("cage,y\n2,p\n1,q\n2,p\n1,q\n", "y.csv"),
                 .targets = {"y"}}};
  EXPECT_THAT(Follow(repeats, {{kByPosition, ""}}, Fit).data.labels(),
              ElementsAre("p", "q", "p", "q"));

  const Settings words{.options = {.transpose = true},
                       .source = {.x_path = Write("gene,Start,End\ng,1.5,2.5\n", "x.csv"),
                                  .y_path = Write("y\np\nq\n", "y.csv")}};
  EXPECT_EQ(RowsOf(Follow(words, {{kSamples, "Start:End"}}, Fit).data.x()), (Rows{{1.5}, {2.5}}));

  const std::string book = Sample("openpyxl.xlsx");
  const Settings sheets{.options = {.sheet = "Data"}, .source = {.x_path = book, .y_path = book}};
  EXPECT_EQ(RowsOf(Follow(sheets, {{kYSheet, "Traits"}}, Fit).data.y()),
            (Rows{{1.5}, {2.5}, {3.5}, {4.5}}));

  Write("b\n", "odd/barcodes.tsv");
  Write("g\n", "odd/genes.tsv");
  const Settings odd{
      .source = {.x_path = Write("%%MatrixMarket matrix array real general\n2 1\n1\n2\n",
                                 "odd/matrix.mtx"),
                 .y_path = Write("y\np\nq\n", "y.csv")}};
  EXPECT_EQ(RowsOf(Follow(odd, {{kFormat, ""}}, Fit).data.x()), (Rows{{1}, {2}}));
}

TEST(Advice, LeadsToTheRightRowsForAModel) {
  const std::string sheet = Write("age,y\n30,p\n40,q\n", "y.csv");
  const std::string x = Write("a,b\n1,2\n3,4\n", "x.csv");
  const v1::Model plain =
      ModelOf(Value(ReadSource({.x_path = x, .y_path = sheet, .targets = {"y"}})));
  const v1::Model adjusted =
      ModelOf(Value(ReadSource({.x_path = x, .y_path = sheet, .covariates = {"age"}})));
  const auto predict = [](const v1::Model& model, const DataSource& source, const Step& step) {
    return RowsOf(Follow({.source = source}, {step}, [&](const Settings& settings) {
                    return ReadForPrediction(settings.source, model, settings.options);
                  }).x);
  };
  EXPECT_EQ(predict(plain, {.x_path = Write("1,3,5\n2,4,7\n")}, {kTranspose, ""}),
            (Rows{{1, 2}, {3, 4}, {5, 7}}));
  EXPECT_EQ(predict(plain, {.x_path = Write("0 1:5\n")}, {kFormat, "svmlight0"}), (Rows{{0, 5}}));
  const Rows beside = {{1, 2, 30}, {3, 4, 40}};
  EXPECT_EQ(predict(adjusted, {.x_path = x}, {kYPath, sheet}), beside);
  EXPECT_EQ(predict(adjusted, {.x_path = x, .y_path = Write("y\np\nq\n")}, {kCovariatePath, sheet}),
            beside);
  EXPECT_THAT(Error(ReadForPrediction({Write("a,b\n1,\n2,\n")}, plain, {})),
              testing::EndsWith("every value is missing"));
}

}  // namespace
}  // namespace grouppath::tables
