using System.Globalization;

namespace Logherd.Server.Demo;

/// <summary>Its number is its place on the main branch, or that of the push which its branch left.</summary>
internal sealed record DemoPush(string Revision, int Number, string Branch, DateTimeOffset Time, string[] Comments)
{
    public string? Base { get; init; }

    public bool IsOnMain => Branch == DemoStory.Main;

    public bool IsOnDefaultBranch(int number) => IsOnMain && Number == number;
}

/// <summary>
/// The pushes of a made-up shop, and which of them went wrong. Only their times differ between installs.
/// </summary>
internal static class DemoStory
{
    public const string Main = "main";
    public const string PullRequest = "pull/482";

    public const int CompileError = 8;
    public const int RoundingBreaks = 14;
    public const int RoundingFixed = 18;
    public const int Slowdown = 25;
    public const int Outage = 30;
    public const int ExportBreaks = 37;
    public const int Latest = 39;

    private static readonly string[] Teams = ["checkout", "search", "platform", "payments", "accounts"];

    private static readonly string[] Changes =
    [
        "Show the delivery date in the cart", "Trim spaces from postcodes", "Retry the stock lookup once",
        "Name the fields of the address form", "Drop the old receipt template", "Sort suggestions by sales",
        "Log the id of a refused payment", "Update the TLS library", "Keep filters when going back",
        "Cache the tax tables for an hour", "Split the order module", "Translate the gift message",
        "Limit a cart to 200 lines", "Explain why a password is refused", "Remove an unused feature flag",
        "Page the order history", "Use one date format in e-mails", "Test the refund of a part order",
        "Load product images lazily", "Count searches that find nothing", "Let guests track an order",
        "Warn when stock is low", "Document the price rules",
    ];

    private static readonly Dictionary<int, string> TurningPoints = new()
    {
        [CompileError] = "Read the cache folder from the environment",
        [CompileError + 1] = "Fix the Windows build of the cache",
        [RoundingBreaks] = "Add up prices as floating-point numbers",
        [RoundingFixed] = "Add up prices in cents again\n\nSums of floating-point numbers lost a cent. Bug 4688.",
        [Slowdown] = "Load the synonym list at start-up",
        [ExportBreaks] = "Stream the order export",
        [Latest] = "Apply coupons after the shipping costs",
    };

    /// <summary>How long before the latest push the first one came.</summary>
    public static TimeSpan Length => AgeOf(0);

    public static string RevisionOf(int number) => StoredText.Identity("demo", Main, $"{number}");

    /// <summary>A number from 0 to 1 that looks random, and is always the same for the same words.</summary>
    public static double Dice(params string[] words) =>
        uint.Parse(StoredText.Identity(words).AsSpan(0, 8), NumberStyles.HexNumber) / (uint.MaxValue + 1.0);

    public static string AuthorOf(DemoPush push) => $"{Pick(Teams, push.Revision, "team")}-team@example.com";

    /// <summary>Oldest first.</summary>
    public static List<DemoPush> Pushes(DateTimeOffset latest)
    {
        var main = Enumerable.Range(0, Latest + 1)
            .Select(number => new DemoPush(RevisionOf(number), number, Main, latest - AgeOf(number), Comments(number)))
            .ToList();
        DemoPush[] others =
        [
            BranchOff(main[21], "release/2.4", hours: 2, "Set the version to 2.4.0"),
            BranchOff(main[21], "release/2.4", hours: 50, "Take the postcode fix into 2.4"),
            BranchOff(main[35], PullRequest, hours: 3, "Allow several gift cards in one order"),
            BranchOff(main[35], PullRequest, hours: 27, "Show the balance of each gift card"),
        ];
        return [.. main.Concat(others).OrderBy(push => push.Time)];
    }

    private static TimeSpan AgeOf(int number)
    {
        var jitter = number == Latest ? 0 : Dice("age", $"{number}") * 8;
        return TimeSpan.FromSeconds(Math.Round((((Latest - number) * 13) - jitter) * 3600));
    }

    private static DemoPush BranchOff(DemoPush start, string branch, int hours, string comment)
    {
        var revision = StoredText.Identity("demo", branch, comment);
        return new DemoPush(revision, start.Number, branch, start.Time.AddHours(hours), [comment])
        {
            Base = start.Revision,
        };
    }

    private static string[] Comments(int number)
    {
        var count = 1 + (int)(Math.Pow(Dice("commits", $"{number}"), 2) * 4);
        var comments = Enumerable.Range(number * 5, count).Select(index => Changes[index % Changes.Length]).ToArray();
        comments[^1] = TurningPoints.GetValueOrDefault(number, comments[^1]);
        return comments;
    }

    private static string Pick(string[] choices, params string[] words) => choices[(int)(Dice(words) * choices.Length)];
}
