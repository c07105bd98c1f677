#ifndef CLI_FLAGS_SPELLING_H_
#define CLI_FLAGS_SPELLING_H_

#include <string>
#include <vector>

namespace grouppath::cli {

// "; did you mean X?" if `word` is a slip for one of `known`, or glmnet's name for it. Else empty.
std::string DidYouMean(const std::string& word, const std::vector<std::string>& known);

}  // namespace grouppath::cli

#endif  // CLI_FLAGS_SPELLING_H_
