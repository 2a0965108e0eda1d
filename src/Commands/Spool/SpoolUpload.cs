using System.Net;
using Logherd.Client;

namespace Logherd.Commands.Spool;

/// <summary>The part of <c>logherd upload</c> that sends the runs which wait in the spool, oldest first.</summary>
internal static class SpoolUpload
{
    /// <param name="call">The command.</param>
    /// <param name="spool">That of its project.</param>
    /// <param name="onProblem">Is told of a file or a run's folder that could not be sent, and why.</param>
    /// <returns>The runs that were sent.</returns>
    public static async Task<List<RunStart>> SendAsync(
        ClientCall call, RunSpool spool, Action<string, string> onProblem)
    {
        var sent = new List<RunStart>();
        var heldUpJobs = new HashSet<string>();

        // A job's later step must not end it while an earlier one is missing.
        foreach (var folder in spool.List().Where(folder => !heldUpJobs.Contains(RunSpool.JobOf(folder))))
        {
            try
            {
                using var run = SpooledRun.TryOpen(folder);
                if (run is not null)
                {
                    var failed = await new RunSender(call.Client, run, () => { }).CompleteAsync(call.Cancellation);
                    failed.ForEach(file => onProblem(file.Name, file.Error!));
                    sent.Add(run.Start);
                }
            }
            catch (Exception fault) when (IsAboutOneRun(fault))
            {
                heldUpJobs.Add(RunSpool.JobOf(folder));
                onProblem(folder, $"It stays in the spool. {fault.Message}");
            }
        }

        return sent;
    }

    private static bool IsAboutOneRun(Exception fault) => RunSpool.IsFault(fault)
        || fault is LogherdException
        {
            IsTransient: false,
            StatusCode: not (HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden),
        };
}
