using Logherd.Analysis.History;
using Logherd.Analysis.Signatures;
using Logherd.Analysis.Verdicts;

namespace Logherd.Analysis.Tests;

/// <summary>
/// Writes a test's history as text, a word for each push and a letter for each job: "." passed, "-" did not run, a
/// capital failed in that way, and a small letter failed in that way and passed on retry. G is a generic message, N one
/// about the network and I one about the machine.
/// </summary>
internal static class Histories
{
    /// <summary>Ids fall as the order rises, so that nothing can get by on ids.</summary>
    public static PushKey Push(int order) => new(10_000 - order, $"r{order}", order);

    public static Symptom Symptom(char letter)
    {
        var message = char.ToUpperInvariant(letter) switch
        {
            'G' => "exit code 1",
            'N' => "Could not resolve host: mirror.test",
            'I' => "No space left on device",
            var other => $"widget {other} is missing",
        };
        return new Symptom(SignatureMasking.Of(message).Signature, null);
    }

    public static string Times(string pushes, int count) => string.Join(' ', Enumerable.Repeat(pushes, count));

    /// <summary>The runs come newest first, so that nothing can get by on their arrival.</summary>
    public static List<TestRun> Runs(string history, int firstJob = 0)
    {
        var runs = new List<TestRun>();
        foreach (var (order, jobs) in history.Split(' ').Index())
        {
            foreach (var letter in jobs.Where(letter => letter != '-'))
            {
                var id = firstJob + runs.Count;
                RunFailure[] failures = letter == '.' ? [] : [new RunFailure(id, Symptom(letter).Signature)];
                runs.Insert(0, new TestRun(Push(order), id, failures) { PassedOnRetry = char.IsLower(letter) });
            }
        }

        return runs;
    }

    /// <summary>The case of the last push, given a history for each platform.</summary>
    public static FailureCase Case(params string[] platforms)
    {
        var last = platforms[0].Split(' ').Length - 1;
        var histories = platforms.Select((history, i) => new TestHistory($"os{i}", Runs(history, i * 1000)));
        return new FailureCase(Push(last), last == 0 ? null : Push(last - 1), [.. histories]);
    }
}
