using Logherd.Formats;

namespace Logherd.Features.Search;

/// <summary>Puts a log's stored failures and error lines in the search index, in place of an earlier parse's.</summary>
internal sealed class SearchWriter(Session session, long projectId, long logId)
{
    private const int RowsInPage = 32;

    // With one more row of the greatest length, this stays within the megabyte that PostgreSQL allows a page.
    private const int TermsInPage = 4000;

    private readonly List<SearchPage> _pages = [];

    public async Task WriteAsync(ParsedLog parsed, bool wasParsed)
    {
        if (wasParsed)
        {
            await session.ExecuteAsync("DELETE FROM search_pages WHERE log_id = @logId", new { logId });
        }

        await AddAsync(parsed.Failures.Count + parsed.FlakyAttempts.Count > 0, parsed.Errors.Count + parsed.Causes.Count > 0);
    }

    /// <summary>Indexes all logs, in a database whose index is empty.</summary>
    public static async Task BuildIndexAsync(Session session)
    {
        const string sql = """
            SELECT project_id, id,
                EXISTS (SELECT 1 FROM failures WHERE log_id = logs.id), EXISTS (SELECT 1 FROM error_lines WHERE log_id = logs.id)
            FROM logs
            WHERE id > @after
            ORDER BY id
            LIMIT 1000
            """;
        var after = 0L;
        while (await session.QueryAsync<(long, long, bool, bool)>(sql, new { after }) is [_, ..] logs)
        {
            foreach (var (project, log, hasFailures, hasErrors) in logs)
            {
                await new SearchWriter(session, project, log).AddAsync(hasFailures, hasErrors);
                after = log;
            }
        }
    }

    private async Task AddAsync(bool hasFailures, bool hasErrors)
    {
        const string failures = """
            SELECT failures.id, tests.name, subtest, message
            FROM failures
            LEFT JOIN tests ON tests.id = failures.test_id
            WHERE log_id = @logId
            ORDER BY failures.id
            """;
        const string errors = "SELECT id, NULL, NULL, text FROM error_lines WHERE log_id = @logId ORDER BY id";
        if (hasFailures)
        {
            await AddPagesAsync(failures, isFailures: true);
        }

        if (hasErrors)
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
            await session.QueryAsync<(long Id, string? Test, string? Subtest, string? Text)>(sql, new { logId });
        var next = 0;
        while (next < rows.Count)
        {
            var first = next;
            var terms = new HashSet<uint>();
            while (next < rows.Count && next - first < RowsInPage && terms.Count < TermsInPage)
            {
                var row = rows[next++];
                Words.AddTerms(projectId, SearchPage.TextOf(row.Test, row.Subtest, row.Text), terms);
            }

            var id = SearchPage.IdOf(logId, _pages.Count);
            _pages.Add(new SearchPage(id, isFailures, rows[first].Id, rows[next - 1].Id, terms));
        }
    }
}
