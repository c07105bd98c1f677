#include "server/access/tokens.h"

#include <filesystem>

#include "tests/server/kit/expect.h"
#include "tests/server/kit/sandbox.h"

namespace grouppath::server {
namespace {

// The SHA-256 of "abc", from FIPS 180.
constexpr char kHashOfAbc[] = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

TEST(TokensTest, TheFileHoldsOnlyHashesAndIsPrivate) {
  const Sandbox sandbox;
  const std::string token = Must(AddToken(sandbox.Path("tokens"), "lab", Access::kRead));
  EXPECT_FALSE(absl::StrContains(sandbox.Read("tokens"), token.substr(3)));
  EXPECT_EQ(static_cast<int>(std::filesystem::status(sandbox.Path("tokens")).permissions()), 0600);

  Tokens tokens(sandbox.Path("tokens"));
  Must(tokens.Reload());
  EXPECT_EQ(Must(tokens.Authorize("bearer " + token, Access::kRead)), "lab");
  EXPECT_TRUE(Fails(tokens.Authorize("Bearer " + token, Access::kWrite), Code::kPermissionDenied));
  for (const std::string& header :
       {token, "Bearer " + sandbox.Read("tokens").substr(0, 64), std::string("Bearer ")}) {
    EXPECT_TRUE(Fails(tokens.Authorize(header, Access::kRead), Code::kUnauthenticated));
  }
}

TEST(TokensTest, AFileSavedByAnEditorIsRead) {
  const Sandbox sandbox;
  const std::string file = sandbox.Write("tokens", std::string("\xEF\xBB\xBF# staff\r\n\r\n  ") +
                                                       kHashOfAbc + "\tlab  write # no line end");
  const std::string added = Must(AddToken(file, "other", Access::kWrite));
  Tokens tokens(file);
  Must(tokens.Reload());
  EXPECT_EQ(Must(tokens.Authorize("Bearer abc", Access::kWrite)), "lab");
  EXPECT_EQ(Must(tokens.Authorize("Bearer " + added, Access::kWrite)), "other");
}

TEST(TokensTest, ABrokenFileChangesNothingAndAnEmptyOneAdmitsNobody) {
  const Sandbox sandbox;
  Tokens tokens(sandbox.Write("tokens", std::string(kHashOfAbc) + " lab read\n"));
  Must(tokens.Reload());
  sandbox.Write("tokens", "\ngp_secret lab write\n");
  EXPECT_TRUE(Refused(tokens.Reload(), "line 2"));
  EXPECT_FALSE(absl::StrContains(tokens.Reload().message(), "secret"));
  EXPECT_TRUE(Refused(AddToken(sandbox.Path("tokens"), "lab", Access::kRead), "line 2"));
  EXPECT_TRUE(tokens.Authorize("Bearer abc", Access::kRead).ok());

  sandbox.Write("tokens", "");
  Must(tokens.Reload());
  EXPECT_TRUE(Fails(tokens.Authorize("Bearer abc", Access::kRead), Code::kUnauthenticated));
  EXPECT_TRUE(Refused(AddToken(sandbox.Path("tokens"), "two words", Access::kRead), "--tenant"));
}

}  // namespace
}  // namespace grouppath::server
