using System.Data;
using Microsoft.Data.Sqlite;

namespace Logherd.Store.Databases;

/// <summary>
/// A connection that compiles each statement once. The driver keeps a compiled statement only as long as its command,
/// and Dapper makes a command for each call. For small writes, compiling costs more than running.
/// </summary>
internal sealed class PreparingConnection(string connectionString) : SqliteConnection(connectionString)
{
    /// <summary>Above the number of statements in the program. A few are made with a value in their text.</summary>
    private const int MaxKept = 500;

    private readonly Dictionary<string, KeptCommand> _kept = [];

    public override SqliteCommand CreateCommand() => new BorrowingCommand(this) { Transaction = Transaction };

    /// <summary>Null while an earlier call is still reading from the same statement.</summary>
    private KeptCommand? Borrow(string sql)
    {
        if (_kept.TryGetValue(sql, out var kept))
        {
            return kept.IsReading ? null : kept;
        }

        if (_kept.Count >= MaxKept)
        {
            ForgetIdleCommands();
        }

        return _kept[sql] = new KeptCommand(sql, this);
    }

    private void ForgetIdleCommands()
    {
        foreach (var (sql, kept) in _kept.Where(entry => !entry.Value.IsReading).ToList())
        {
            kept.Dispose();
            _kept.Remove(sql);
        }
    }

    private sealed class KeptCommand(string sql, SqliteConnection connection) : SqliteCommand(sql, connection)
    {
        public bool IsReading => DataReader is not null;
    }

    /// <summary>Every way of running a command ends in <see cref="ExecuteReader"/>.</summary>
    private sealed class BorrowingCommand(PreparingConnection connection) : SqliteCommand(null, connection)
    {
        private KeptCommand? _borrowed;

        public override SqliteDataReader ExecuteReader(CommandBehavior behavior)
        {
            if (connection.Borrow(CommandText) is not { } kept)
            {
                return base.ExecuteReader(behavior);
            }

            _borrowed = kept;
            kept.Transaction = Transaction;
            kept.Parameters.Clear();
            kept.Parameters.AddRange(Parameters.Cast<SqliteParameter>());
            return kept.ExecuteReader(behavior);
        }

        /// <summary>The values may be large, and would stay in memory until the statement next runs.</summary>
        protected override void Dispose(bool disposing)
        {
            if (disposing && _borrowed is { IsReading: false })
            {
                _borrowed.Parameters.Clear();
            }

            base.Dispose(disposing);
        }
    }
}
