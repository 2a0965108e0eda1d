using System.Text.RegularExpressions;
using Logherd.Features.Notifications;

namespace Logherd.Server.Tests;

public sealed partial class MarkupTests
{
    private static readonly string[] Pieces =
    [
        "`", "``", "```", "\n", "\r\n\r\n", "\u2028", " ", "\\", "@here", "<!channel>", "<img src=x>", "#12", "*", "_",
        "&lt;",
        "-->", "](", ":smile:", "www.example.com", "\U0001F600", new('é', 99),
    ];

    /// <summary>Whatever users write, the message outside its code spans is the same, and has the same lines.</summary>
    [Fact]
    public void UsersTextNeverLeavesItsCodeSpan()
    {
        var random = new Random(11);
        for (var round = 0; round < 500; round++)
        {
            var text =
                $"{string.Concat(random.GetItems(Pieces, random.Next(8)))}#{string.Concat(random.GetItems(Pieces, 3))}";
            foreach (var markup in (Markup[])[GitHubMarkup.Instance, SlackMarkup.Instance])
            {
                Assert.Equal(
                    CodeSpan().Replace(Write("#", markup), "CODE"), CodeSpan().Replace(Write(text, markup), "CODE"));
            }

            // Slack acts on these even in code.
            Assert.DoesNotMatch("<(?!/details)|@here", Write(text, SlackMarkup.Instance));
            Assert.Equal(Write("#", Markup.Plain).Count('\n'), Write(text, Markup.Plain).Count('\n'));
        }
    }

    [Theory]
    [InlineData("It passed on the base (5f1c0de) and fails here in 1.5% of runs.", false)]
    [InlineData("On @ops it passed.", true)]
    [InlineData("On www.example.com it passed.", true)]
    [InlineData("On :smile: it passed.", true)]
    [InlineData("On GH-1 it passed.", true)]
    public void EvidenceIsProseUnlessItCouldBeMisread(string evidence, bool isQuoted) =>
        Assert.Equal(isQuoted ? $"`{evidence}`" : evidence, GitHubMarkup.Instance.Sentence(evidence));

    private static string Write(string text, Markup markup)
    {
        var failure = new NotifiedFailure
        {
            Verdict = Analysis.Verdicts.Verdict.New,
            Test = text,
            Subtest = text,
            JobName = text,
            Platform = text,
            Message = text,
            Evidence = text,
            Url = "/details",
        };
        var notification = new Notification
        {
            Type = NotificationTypes.Push,
            Project = "app",
            Summary = "Failed",
            Url = "/details",
            Push = new NotifiedPush
            {
                Id = 1,
                Revision = text,
                Branch = text,
                Title = text,
                Authors = [text],
                PushedAt = "",
            },
            Failures = [failure],
            MetricChanges =
            [
                new MetricChange(text, Regression: true, Before: 1, After: 2, Percent: 100, text, "/details"),
            ],
        };
        return new MessageText(notification, markup).Write();
    }

    /// <summary>As CommonMark has it: from a run of backticks to the next run of the same length.</summary>
    [GeneratedRegex("(?<!`)(`+)(?!`).+?(?<!`)\\1(?!`)")]
    private static partial Regex CodeSpan();
}
