using System.Text.Json;
using Spectre.Console;

namespace Logherd.Commands.Terminal;

/// <summary>
/// Prints for a terminal, for a pipe or as JSON. No text that it is given is ever markup or a control code.
/// </summary>
internal sealed class Printer(CommandEnvironment environment, bool isJson)
{
    private const int ShortRevision = 12;

    private static readonly string[] RevisionFields =
        ["revision", "base", "fixed_in", "last_good", "first_bad", "next_to_run", "since", "previous_revision"];

    public bool IsJson => isJson;

    public bool IsTerminal => !isJson && environment.TerminalWidth is not null;

    /// <summary>One line of the command's result.</summary>
    public void Line(string text) => environment.Output.WriteLine(TerminalText.Line(text));

    /// <summary>One line of the command's result, with tabs between its parts.</summary>
    public void Cells(params IEnumerable<string> cells) =>
        environment.Output.WriteLine(string.Join('\t', cells.Select(cell => TerminalText.Line(cell))));

    /// <summary>One line on standard error, for what is not the result.</summary>
    public void Note(string text) => environment.Error.WriteLine($"logherd: {TerminalText.Line(text)}");

    /// <summary>One JSON value on one line, with names in snake_case.</summary>
    public void JsonLine<T>(T value) => environment.Output.WriteLine(Json.Write(value));

    /// <summary>The value with <c>--json</c>, and otherwise the lines.</summary>
    public void Result<T>(T value, params IEnumerable<string> lines)
    {
        if (isJson)
        {
            JsonLine(value);
            return;
        }

        foreach (var line in lines)
        {
            Line(line);
        }
    }

    /// <summary>
    /// A table on a terminal. Otherwise a line for each row as it comes: its JSON, or its cells between tabs.
    /// </summary>
    /// <returns>The number of rows.</returns>
    public async Task<int> RowsAsync(IReadOnlyList<Column> columns, IAsyncEnumerable<JsonElement> rows)
    {
        if (IsTerminal)
        {
            return Table(columns, await rows.ToListAsync());
        }

        var count = 0;
        await foreach (var row in rows)
        {
            var line = isJson ? Json.Write(row) : string.Join('\t', columns.Select(column => column.TextOf(row)));
            await environment.Output.WriteLineAsync(line);
            count++;
        }

        return count;
    }

    /// <summary>A terminal gets a commit id in its short form.</summary>
    public string Revision(string text) =>
        IsTerminal && text.Length is 40 or 64 && Revisions.IsCommitId(text) ? text[..ShortRevision] : text;

    public IAnsiConsole OpenTerminal()
    {
        var terminal = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(environment.Output),
            Ansi = AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
            ColorSystem = environment.Variable("NO_COLOR") is null
                ? ColorSystemSupport.Standard
                : ColorSystemSupport.NoColors,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        terminal.Profile.Width = environment.TerminalWidth ?? 80;
        return terminal;
    }

    private int Table(IReadOnlyList<Column> columns, List<JsonElement> rows)
    {
        if (rows.Count == 0)
        {
            Note("Nothing found.");
            return 0;
        }

        var shown = columns.Where(column => rows.Exists(row => column.TextOf(row) != ""))
            .DefaultIfEmpty(columns[0])
            .ToList();
        var table = new Table().Border(TableBorder.Simple);
        foreach (var column in shown)
        {
            table.AddColumn(
                new TableColumn(new Text(TerminalText.Line(column.Heading), new Style(decoration: Decoration.Bold))));
        }

        foreach (var row in rows)
        {
            table.AddRow(shown.Select(column => Cell(column, column.TextOf(row))));
        }

        OpenTerminal().Write(table);
        return rows.Count;
    }

    private Text Cell(Column column, string text)
    {
        var color = (column.Field, text) switch
        {
            ("result", "success") or ("outcome", "passed") => Color.Green,
            ("outcome", "failed") => Color.Red,
            ("result", "testfailed" or "busted" or "exception") or ("verdict", "new") => Color.Red,
            _ => Color.Default,
        };
        var shown = RevisionFields.Contains(column.Field) ? Revision(text) : text;
        return new Text(TerminalText.Line(shown, column.Width), new Style(color));
    }
}
