namespace Logherd.Features.Retention;

/// <summary>How long to keep something. With both limits, a push keeps it while it is within either.</summary>
/// <param name="Days">Counted from the time of the push.</param>
/// <param name="Pushes">The project's latest, of all branches. Imported commits that never ran do not count.</param>
internal sealed record RetentionRule(long? Days = null, long? Pushes = null)
{
    /// <summary>Null, which keeps for ever, when no limit is given.</summary>
    public static RetentionRule? Read(JsonInput input)
    {
        if (input.IsMissing)
        {
            return null;
        }

        input.AllowOnly("days", "pushes");
        var rule = new RetentionRule(
            RetentionPolicy.ReadNumber(input["days"], least: 1, most: 36_500),
            RetentionPolicy.ReadNumber(input["pushes"], least: 1, most: 10_000_000));
        return rule is { Days: null, Pushes: null } ? null : rule;
    }
}

/// <summary>What a project keeps. A rule that is null keeps for ever.</summary>
internal sealed record RetentionPolicy
{
    public static readonly RetentionPolicy KeepAll = new();

    public RetentionRule? Logs { get; init; }

    public RetentionRule? Files { get; init; }

    public RetentionRule? Results { get; init; }

    public RetentionRule? Metrics { get; init; }

    /// <summary>A job takes all that it has with it, so this also bounds the other rules.</summary>
    public RetentionRule? Jobs { get; init; }

    /// <summary>What has just arrived stays this long whatever the rules say, so that a job can name what it uploaded.</summary>
    public long GraceHours { get; init; } = 24;

    public bool KeepsAll() => this with { GraceHours = KeepAll.GraceHours } == KeepAll;

    /// <summary>Fields that the body leaves out keep their values.</summary>
    public RetentionPolicy ChangedBy(JsonInput body)
    {
        body.AllowOnly("logs", "files", "results", "metrics", "jobs", "grace_hours");
        return new RetentionPolicy
        {
            Logs = Read("logs", Logs),
            Files = Read("files", Files),
            Results = Read("results", Results),
            Metrics = Read("metrics", Metrics),
            Jobs = Read("jobs", Jobs),
            GraceHours = ReadNumber(body["grace_hours"], least: 0, most: 24 * 365) ?? GraceHours,
        };

        RetentionRule? Read(string name, RetentionRule? present) => body.Has(name) ? RetentionRule.Read(body[name]) : present;
    }

    public static long? ReadNumber(JsonInput field, long least, long most)
    {
        var number = field.Integer();
        return number < least || number > most ? throw field.Invalid($"must be from {least} to {most}") : number;
    }
}
