using Spectre.Console;

namespace Logherd.Commands.Import;

/// <summary>The progress bar of an import, on a terminal only.</summary>
internal static class ImportBar
{
    /// <param name="printer">Where it is shown.</param>
    /// <param name="import">Gets a callback for what has been done, and its share of the whole from 0 to 1.</param>
    public static Task ShowAsync(Printer printer, Func<Action<string, double>, Task> import)
    {
        if (!printer.IsTerminal)
        {
            return import((_, _) => { });
        }

        return printer.OpenTerminal()
            .Progress()
            .AutoClear(true)
            .Columns(
                new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .StartAsync(display =>
            {
                var bar = display.AddTask("Importing", maxValue: 1);
                return import((done, share) => bar.Description(Markup.Escape(done)).Value(share));
            });
    }
}
