using Logherd.Formats;
using Logherd.Store;

namespace Logherd.Ingest;

/// <summary>Puts a log's stored failures and error lines in the search index, in place of an earlier parse's.</summary>
internal sealed class SearchWriter(Session session, LeasedLog log)
{
    private const int RowsInPage = 32;

    // With one more row of the greatest length, this stays within the megabyte that PostgreSQL allows a page.
    private const int TermsInPage = 4000;

    private readonly List<SearchPage> _pages = [];

    public async Task WriteAsync(ParsedLog parsed)
    {
        const string failures = """
            SELECT failures.id, tests.name, subtest, message
            FROM failures
            LEFT JOIN tests ON tests.id = failures.test_id
            WHERE log_id = @Id
            ORDER BY failures.id
            """;
        const string errors = "SELECT id, NULL, NULL, text FROM error_lines WHERE log_id = @Id ORDER BY id";
        if (log.WasParsed)
        {
            await session.ExecuteAsync("DELETE FROM search_pages WHERE log_id = @Id", new { log.Id });
        }

        if (parsed.Failures.Count + parsed.FlakyAttempts.Count > 0)
        {
            await AddPagesAsync(failures, isFailures: true);
        }

        if (parsed.Errors.Count + parsed.Causes.Count > 0)
        {
            await AddPagesAsync(errors, isFailures: false);
        }

        if (_pages.Count > 0)
        {
            await session.SearchIndex.AddAsync(_pages);
        }
    }

    private async Task AddPagesAsync(string sql, bool isFailures)
    {
        var rows =
            await session.QueryAsync<(long Id, string? Test, string? Subtest, string? Text)>(sql, new { log.Id });
        var next = 0;
        while (next < rows.Count)
        {
            var first = next;
            var terms = new HashSet<uint>();
            while (next < rows.Count && next - first < RowsInPage && terms.Count < TermsInPage)
            {
                var row = rows[next++];
                Words.AddTerms(log.ProjectId, SearchPage.TextOf(row.Test, row.Subtest, row.Text), terms);
            }

            var id = SearchPage.IdOf(log.Id, _pages.Count);
            _pages.Add(new SearchPage(id, isFailures, rows[first].Id, rows[next - 1].Id, terms));
        }
    }
}
