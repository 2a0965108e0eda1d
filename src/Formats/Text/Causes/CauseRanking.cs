namespace Logherd.Formats.Text;

/// <summary>Picks the lines to read first, by what they say and by where they stand.</summary>
internal static class CauseRanking
{
    private const int MaxCauses = 3;

    // Errors of one rank that lie this close are one burst, whose first error usually brought on the rest.
    private const int BurstGap = 60;

    private const double NearTheEnd = 40;
    private const double PenaltyPerDoubling = 7;
    private const double OutsideFailedStep = 62;
    private const double MaxGapToBest = 35;

    /// <summary>No rule matched the line: it is a candidate only because of where it stands.</summary>
    public static bool IsGuess(Candidate candidate) => candidate.Rank is Rank.Hint or Rank.LastOutput;

    public static IEnumerable<ErrorLine> Choose(
        IEnumerable<Candidate> candidates, IReadOnlyList<LogStep> steps, long lastLine)
    {
        var failedSteps = steps.Where(step => StepResults.IsFailure(step.Result)).ToList();
        var lastStepLine = steps.Count > 0 ? steps[^1].LastLine : lastLine;
        var byRank = candidates.OrderBy(candidate => candidate.Line).ToLookup(candidate => candidate.Rank);
        var scored = byRank
            .Where(rank => rank.Key != Rank.Exit)
            .SelectMany(rank => Score([.. rank], failedSteps, lastStepLine, lastLine))
            .OrderByDescending(entry => entry.Score)
            .ThenBy(entry => entry.Candidate.Line)
            .ToList();
        if (scored.Count == 0)
        {
            var exits = byRank[Rank.Exit].OrderBy(exit => StepOf(exit, failedSteps) is null);
            return exits.Take(1).Select(exit => exit.Error);
        }

        var (best, bestScore) = scored[0];
        return scored
            .TakeWhile(entry => entry.Score >= bestScore - MaxGapToBest)
            .Select(entry => entry.Candidate)
            .Where(candidate => IsGuess(best) || !IsGuess(candidate))
            .Select(candidate => candidate.Error)
            .DistinctBy(error => error.Text.Trim())
            .Take(MaxCauses);
    }

    // Goes backwards, so that each candidate knows where its burst ends.
    private static IEnumerable<(Candidate Candidate, double Score)> Score(
        List<Candidate> ofOneRank, List<LogStep> failedSteps, long lastStepLine, long lastLine)
    {
        var burstEnd = lastLine;
        (long Line, LogStep? Step)? next = null;
        foreach (var candidate in Enumerable.Reverse(ofOneRank))
        {
            var step = StepOf(candidate, failedSteps);
            var continuesBurst = next is { } later && later.Line - candidate.Line <= BurstGap && later.Step == step;
            burstEnd = continuesBurst ? burstEnd : candidate.Line;
            next = (candidate.Line, step);

            // After the last step only the CI system speaks, and it may say why it stopped the job.
            var isVerdict = candidate.Rank == Rank.Diagnosis && candidate.Line > lastStepLine;
            var isOutside = step is null && failedSteps.Count > 0 && !isVerdict;
            if (isOutside && IsGuess(candidate))
            {
                continue;
            }

            var distance = (step?.LastLine ?? lastLine) - burstEnd;
            var penalty = DistancePenalty(candidate.Rank, distance) + (isOutside ? OutsideFailedStep : 0);
            yield return (candidate, (int)candidate.Rank - penalty);
        }
    }

    // A command that went on for long after a message probably did not die of it. A diagnosis holds at any distance.
    private static double DistancePenalty(Rank rank, long distance) =>
        rank >= Rank.Mark ? 0 : PenaltyPerDoubling * Math.Floor(Math.Log2(1 + (distance / NearTheEnd)));

    private static LogStep? StepOf(Candidate candidate, List<LogStep> steps) =>
        steps.Find(step => step.FirstLine <= candidate.Line && candidate.Line <= step.LastLine);
}
