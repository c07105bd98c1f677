#include "server/runtime/log.h"

#include <array>
#include <memory>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "absl/time/time.h"
#include "model/common/text.h"
#include "nlohmann/json.hpp"
#include "spdlog/logger.h"
#include "spdlog/sinks/stdout_sinks.h"

namespace grouppath::server {
namespace {

struct Level {
  const char* name;
  spdlog::level::level_enum level;
};

// In the order of Severity.
constexpr std::array<Level, 5> kLevels = {{{"debug", spdlog::level::debug},
                                           {"info", spdlog::level::info},
                                           {"warning", spdlog::level::warn},
                                           {"error", spdlog::level::err},
                                           {"off", spdlog::level::off}}};

spdlog::logger& Logger() {
  // Never destroyed, since other libraries' threads may log while the process exits.
  static spdlog::logger* const logger = [] {
    auto* made = new spdlog::logger("", std::make_shared<spdlog::sinks::stderr_sink_mt>());
    made->set_pattern("%v");
    made->set_level(spdlog::level::off);
    return made;
  }();
  return *logger;
}

struct ToJson {
  nlohmann::ordered_json operator()(absl::string_view text) const { return std::string(text); }
  nlohmann::ordered_json operator()(std::int64_t number) const { return number; }
  nlohmann::ordered_json operator()(double number) const { return number; }
};

}  // namespace

absl::Status StartLogging(const std::string& level) {
  for (const Level& known : kLevels) {
    if (level != known.name) continue;
    Logger().set_level(known.level);
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat(
      "--log-level is ", Quote(level), ", but must be debug, info, warning, error or off"));
}

void Log(Severity severity, absl::string_view message, std::initializer_list<LogField> fields) {
  const Level& level = kLevels[static_cast<int>(severity)];
  if (!Logger().should_log(level.level)) return;
  nlohmann::ordered_json line;
  line["time"] = absl::FormatTime("%Y-%m-%dT%H:%M:%E3SZ", absl::Now(), absl::UTCTimeZone());
  line["level"] = level.name;
  line["message"] = std::string(message);
  for (const LogField& field : fields) line[field.key] = std::visit(ToJson(), field.value);
  const std::string text =
      line.dump(-1, ' ', /*ensure_ascii=*/true, nlohmann::ordered_json::error_handler_t::replace);
  Logger().log(level.level, spdlog::string_view_t(text));
}

}  // namespace grouppath::server
