// PostgreSQL: a database that replicas on many machines share.

#include <endian.h>
#include <libpq-fe.h>
#include <openssl/ssl.h>
#include <poll.h>

#include <array>
#include <cerrno>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "model/common/status_macros.h"
#include "server/store/driver.h"

namespace grouppath::server {
namespace {

// The longest wait for the database to take or send more bytes.
constexpr int kSilenceMilliseconds = 30'000;

// The part of the reserve that is for deletes alone. VACUUM must extend a table's maps before it
// frees anything, and a delete may add a row of garbage. Each takes a few pages of 8 KiB.
constexpr std::int64_t kReserveForDeletes = 1 << 20;
// All of it. The rest holds the small rows of some thousands of fits: see SizeReserve.
constexpr std::int64_t kWholeReserve = 8 << 20;
// Room inside the table of parts that is worth using: one batch of an upload.
constexpr std::int64_t kUsefulRoom = 4 << 20;

constexpr Oid kByteaType = 17;
constexpr Oid kBigintType = 20;
constexpr Oid kIntegerType = 23;
constexpr Oid kTextType = 25;

using Result = std::unique_ptr<PGresult, decltype(&PQclear)>;

// Arguments in libpq's binary form.
struct Parameters {
  explicit Parameters(std::span<const Argument> arguments) : formats(arguments.size(), 1) {
    integers.reserve(arguments.size());
    for (const Argument& argument : arguments) std::visit(*this, argument);
  }

  void operator()(std::int64_t value) {
    integers.push_back(htobe64(value));
    Add(kBigintType, {reinterpret_cast<const char*>(&integers.back()), sizeof value});
  }
  void operator()(absl::string_view text) { Add(kTextType, text); }
  void operator()(Blob blob) { Add(kByteaType, blob.bytes); }

  void Add(Oid type, absl::string_view bytes) {
    types.push_back(type);
    values.push_back(bytes.empty() ? "" : bytes.data());  // A null pointer would be NULL.
    lengths.push_back(static_cast<int>(bytes.size()));
  }

  std::vector<std::uint64_t> integers;
  std::vector<Oid> types;
  std::vector<const char*> values;
  std::vector<int> lengths;
  std::vector<int> formats;
};

std::vector<Row> ReadRows(const PGresult* result) {
  std::vector<Row> rows(PQntuples(result), Row(PQnfields(result)));
  for (int row = 0; row < PQntuples(result); ++row) {
    for (int column = 0; column < PQnfields(result); ++column) {
      const absl::string_view bytes(PQgetvalue(result, row, column),
                                    PQgetlength(result, row, column));
      const Oid type = PQftype(result, column);
      if (type == kBigintType || type == kIntegerType) {
        // Big-endian. The store's only 32-bit integers are lengths, so none is negative.
        std::uint64_t value = 0;
        for (const unsigned char byte : bytes) value = (value << 8) | byte;
        rows[row][column].integer = static_cast<std::int64_t>(value);
      } else {
        rows[row][column].bytes = std::string(bytes);
      }
    }
  }
  return rows;
}

absl::Status Unavailable(absl::string_view cause) {
  return absl::UnavailableError(
      absl::StrCat("the store is unavailable: ", cause.substr(0, cause.find('\n'))));
}

// Takes only the primary message, since the detail may quote users' values.
absl::Status ErrorOf(const PGresult* result) {
  const char* const state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
  if (state == nullptr) return Unavailable(PQresultErrorMessage(result));
  const std::string cause = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
  if (absl::StartsWith(state, "53100")) return DiskFullError(cause);
  // Connections, read-only standbys, conflicts, resources, locks, shutdowns and the file system.
  for (const char* passing : {"08", "25006", "25P03", "40", "53", "55P03", "57", "58"}) {
    if (absl::StartsWith(state, passing)) return Unavailable(cause);
  }
  if (absl::StartsWith(state, "22021")) {
    return absl::InvalidArgumentError("a name or id is not valid UTF-8 text");
  }
  if (absl::StartsWith(state, "42501")) {
    return absl::FailedPreconditionError("the store cannot be used: " + cause);
  }
  return absl::InternalError("the store failed: " + cause);
}

class PostgresConnection final : public Connection {
 public:
  ~PostgresConnection() override { PQfinish(connection_); }

  absl::Status Open(const std::string& url) {
    // What the URL says overrides the settings before it. Of several hosts, libpq takes the first
    // that accepts writes, which is how a replica follows a failover.
    const auto keys =
        std::to_array<const char*>({"connect_timeout", "keepalives_idle", "keepalives_interval",
                                    "tcp_user_timeout", "fallback_application_name",
                                    "target_session_attrs", "dbname", "client_encoding", nullptr});
    const auto values = std::to_array<const char*>(
        {"3", "10", "5", "20000", "grouppath", "read-write", url.c_str(), "UTF8", nullptr});
    // libpq prints notices into the log unless told otherwise before the handshake. Only its
    // blocking calls heed connect_timeout, so the connection is begun, silenced, and begun again.
    connection_ = PQconnectStartParams(keys.data(), values.data(), /*expand_dbname=*/1);
    PQsetNoticeProcessor(connection_, [](void*, const char*) {}, nullptr);
    if (PQstatus(connection_) != CONNECTION_BAD) PQreset(connection_);
    if (PQstatus(connection_) != CONNECTION_OK) return Unavailable(PQerrorMessage(connection_));
    PQsetnonblocking(connection_, 1);
    // The first setting frees the locks of a replica that is paused inside a transaction.
    return Run("SELECT set_config('idle_in_transaction_session_timeout', '5s', false),"
               " set_config('lock_timeout', '20s', false)",
               {})
        .status();
  }

  absl::StatusOr<std::vector<Row>> Run(const std::string& sql,
                                       std::span<const Argument> arguments) override {
    if (broken_) return Unavailable("the connection was lost");
    const Parameters parameters(arguments);
    ASSIGN_OR_RETURN(const std::string name, Prepare(sql, parameters));
    ASSIGN_OR_RETURN(const Result result, Receive(PQsendQueryPrepared(
                                              connection_, name.c_str(), arguments.size(),
                                              parameters.values.data(), parameters.lengths.data(),
                                              parameters.formats.data(), /*resultFormat=*/1)));
    return ReadRows(result.get());
  }

  // Every commit is durable: replicas outlive a crash of the database, and would act on what it
  // lost.
  absl::Status Begin(Durability /*durability*/) override {
    return Run("BEGIN ISOLATION LEVEL READ COMMITTED", {}).status();
  }

  absl::Status Commit(Purpose /*purpose*/) override { return Run("COMMIT", {}).status(); }

  absl::Status RetryWithRoom(Purpose purpose, const absl::Status& failure,
                             absl::FunctionRef<absl::Status()> transaction) override {
    if (purpose != Purpose::kFree || !Run("TRUNCATE disk_reserve", {}).ok()) return failure;
    absl::Status status = transaction();
    // The rest is taken back at once. If an upload got it, VACUUM could never extend its maps.
    GrowReserve(kWholeReserve).IgnoreError();
    return status;
  }

  // Autovacuum reclaims deleted rows too, but only after a minute, and not at all on a full disk.
  absl::StatusOr<bool> Reclaim(bool urgent) override {
    if (urgent) {
      const auto vacuum = [this] {
        return Run("VACUUM (SKIP_LOCKED) stored_parts, garbage, contents, datasets, jobs, models",
                   {})
            .status();
      };
      absl::Status status = vacuum();
      if (IsDiskFull(status)) status = RetryWithRoom(Purpose::kFree, status, vacuum);
      RETURN_IF_ERROR(status);
    }
    RETURN_IF_ERROR(SizeReserve(urgent));
    return false;
  }

  absl::Status LockKey(const std::string& key) override {
    const std::array<Argument, 1> arguments = {key};
    return Run("SELECT pg_advisory_xact_lock(hashtextextended('grouppath ' || $1, 0))", arguments)
        .status();
  }

  // The database writes to an idle connection only to close it.
  bool Usable() override {
    return !broken_ && PQtransactionStatus(connection_) == PQTRANS_IDLE && !Await(POLLIN, 0);
  }

 private:
  absl::StatusOr<std::int64_t> Integer(const std::string& sql) {
    ASSIGN_OR_RETURN(const std::vector<Row> rows, Run(sql, {}));
    return rows[0][0].integer;
  }

  // A delete makes room inside the table of parts, but as a rule gives none back to the disk. That
  // room is of use only if the other tables and the indexes can grow as well, so while there is
  // some, they may have most of the reserve.
  absl::Status SizeReserve(bool urgent) {
    ASSIGN_OR_RETURN(std::int64_t size, Integer("SELECT pg_relation_size('disk_reserve')"));
    if (size >= kWholeReserve && !urgent) return absl::OkStatus();
    // PostgreSQL keeps large values in a table of their own, in rows of at most a quarter page. The
    // counts are those of its latest VACUUM. If it has grown since, the room has been used.
    ASSIGN_OR_RETURN(
        const std::int64_t room,
        Integer("SELECT CASE WHEN pg_relation_size(oid) > 8192 * relpages::bigint THEN 0"
                " ELSE 8192 * relpages::bigint - 2048 * reltuples::bigint END FROM pg_class"
                " WHERE oid = (SELECT reltoastrelid FROM pg_class WHERE oid = "
                "to_regclass('stored_parts'))"));
    const bool lend = room >= kUsefulRoom;
    if (lend && urgent && size > 2 * kReserveForDeletes) {
      RETURN_IF_ERROR(Run("TRUNCATE disk_reserve", {}).status());
      size = 0;
    }
    return GrowReserve((lend ? kReserveForDeletes : kWholeReserve) - size);
  }

  // The reserve is the room of rows that were never committed, so it is in no backup. The table is
  // set never to shrink by itself.
  absl::Status GrowReserve(std::int64_t bytes) {
    if (bytes <= 0) return absl::OkStatus();
    RETURN_IF_ERROR(Begin(Durability::kLazy));
    // The table pads its rows, so that 18 fill a page.
    const std::array<Argument, 1> rows = {bytes * 18 / 8192};
    const absl::Status grown =
        Run("INSERT INTO disk_reserve SELECT '' FROM generate_series(0, $1)", rows).status();
    RETURN_IF_ERROR(Run("ROLLBACK", {}).status());
    return IsDiskFull(grown) ? absl::OkStatus() : grown;
  }

  absl::StatusOr<std::string> Prepare(const std::string& sql, const Parameters& parameters) {
    if (const auto known = statements_.find(sql); known != statements_.end()) return known->second;
    const std::string name = absl::StrCat("s", statements_.size());
    const std::string text = absl::StrReplaceAll(
        sql, {{"{now}", "(extract(epoch FROM statement_timestamp()) * 1000000)::bigint"},
              {"{bytes}", "BYTEA"},
              {"{lock}", "FOR UPDATE"},
              {"{try lock}", "FOR UPDATE SKIP LOCKED"},
              {"{tables}",
               "(SELECT tablename::text AS name FROM pg_tables"
               " WHERE schemaname = current_schema()) AS tables"}});
    RETURN_IF_ERROR(Receive(PQsendPrepare(connection_, name.c_str(), text.c_str(),
                                          parameters.types.size(), parameters.types.data()))
                        .status());
    return statements_[sql] = name;
  }

  // Completes a command without blocking in libpq, which would wait for ever on a frozen database.
  absl::StatusOr<Result> Receive(int sent) {
    broken_ = true;
    if (sent == 0) return Unavailable(PQerrorMessage(connection_));
    Result first(nullptr, PQclear);
    while (true) {
      const int unsent = PQflush(connection_);
      if (unsent == 0 && PQisBusy(connection_) == 0) {
        Result next(PQgetResult(connection_), PQclear);
        if (next == nullptr) break;
        if (first == nullptr) first = std::move(next);
        continue;
      }
      if (unsent >= 0 && !TlsHoldsInput() &&
          !Await(unsent == 1 ? POLLIN | POLLOUT : POLLIN, kSilenceMilliseconds)) {
        return Unavailable("the database does not answer");
      }
      if (unsent < 0 || PQconsumeInput(connection_) == 0) {
        return Unavailable(PQerrorMessage(connection_));
      }
    }
    if (first == nullptr) return Unavailable(PQerrorMessage(connection_));
    // A server that refuses writes is no longer the primary, so only a new connection can help.
    const char* const state = PQresultErrorField(first.get(), PG_DIAG_SQLSTATE);
    broken_ = state != nullptr && absl::string_view(state) == "25006";
    const ExecStatusType status = PQresultStatus(first.get());
    if (status != PGRES_COMMAND_OK && status != PGRES_TUPLES_OK) return ErrorOf(first.get());
    return first;
  }

  // OpenSSL takes a whole record from the socket, and keeps what libpq had no room for. The socket
  // then looks silent, though the answer has come.
  bool TlsHoldsInput() {
    const auto* const tls = static_cast<const SSL*>(PQsslStruct(connection_, "OpenSSL"));
    return tls != nullptr && SSL_pending(tls) > 0;
  }

  bool Await(int events, int milliseconds) {
    pollfd socket{.fd = PQsocket(connection_), .events = static_cast<std::int16_t>(events)};
    if (socket.fd < 0) return true;
    int ready = 0;
    do {
      ready = poll(&socket, 1, milliseconds);
    } while (ready < 0 && errno == EINTR);
    return ready != 0;
  }

  PGconn* connection_ = nullptr;
  bool broken_ = false;
  absl::flat_hash_map<std::string, std::string> statements_;
};

class PostgresDriver final : public Driver {
 public:
  explicit PostgresDriver(std::string url) : url_(std::move(url)) {}

  absl::StatusOr<std::unique_ptr<Connection>> Connect() override {
    auto connection = std::make_unique<PostgresConnection>();
    RETURN_IF_ERROR(connection->Open(url_));
    return connection;
  }

  [[nodiscard]] bool IsFile() const override { return false; }

  absl::Status Adopt(Connection& /*connection*/, const std::string& /*replica*/) override {
    return absl::OkStatus();
  }

  bool HasStopped(const std::string& /*replica*/) override { return false; }

 private:
  const std::string url_;
};

// libpq quotes a URL that it cannot parse. An unescaped @ or / in a password also moves the rest of
// it into the host, port or database name, which its errors quote too.
bool IsWellFormed(const std::string& url) {
  const std::unique_ptr<PQconninfoOption, decltype(&PQconninfoFree)> options(
      PQconninfoParse(url.c_str(), nullptr), PQconninfoFree);
  if (options == nullptr) return false;
  for (const PQconninfoOption* option = options.get(); option->keyword != nullptr; ++option) {
    const absl::string_view key = option->keyword;
    if (option->val != nullptr && (key == "host" || key == "port" || key == "dbname") &&
        absl::StrContains(option->val, '@')) {
      return false;
    }
  }
  return true;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Driver>> OpenPostgres(const std::string& url) {
  if (IsWellFormed(url)) return std::make_unique<PostgresDriver>(url);
  return absl::InvalidArgumentError(
      "--store is not of the form postgresql://USER:PASSWORD@HOST:PORT/DATABASE, with any special "
      "characters percent-encoded");
}

}  // namespace grouppath::server
