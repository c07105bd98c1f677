// Takes the user to the dashboard.

#ifndef CLI_OUTPUT_BROWSER_H_
#define CLI_OUTPUT_BROWSER_H_

#include <string>

namespace grouppath::cli {

// The page of a fit, by id or name, on a server of this machine that listens on `address`.
std::string FitLink(const std::string& address, bool tls, const std::string& fit);

// Starts the program that BROWSER names, or else xdg-open. Without either, it does nothing.
void OpenInBrowser(const std::string& link);

}  // namespace grouppath::cli

#endif  // CLI_OUTPUT_BROWSER_H_
