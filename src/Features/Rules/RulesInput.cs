using Logherd.Formats;

namespace Logherd.Features.Rules;

/// <summary>
/// Reads rules as people write them: an array, or the object with <c>rules</c> that the server answers with.
/// </summary>
internal static class RulesInput
{
    /// <exception cref="ProblemException">It names the rule by its index, and the cause.</exception>
    public static LogRuleSet Read(JsonInput document)
    {
        var rules = (document.IsObject ? document["rules"] : document) with { Path = "rules" };
        if (!rules.IsArray)
        {
            throw rules.Invalid("must be an array; an empty one removes all rules");
        }

        try
        {
            return new LogRuleSet(rules.Items().Select(ReadRule));
        }
        catch (InvalidRuleException fault)
        {
            throw new InvalidFieldException($"rules[{fault.Index}]", $"cannot be used: {fault.Reason.TrimEnd('.')}");
        }
    }

    private static LogRule ReadRule(JsonInput rule)
    {
        rule.AllowOnly("contains", "regex", "ignore_case", "level", "context", "explanation", "counter");
        return new LogRule
        {
            Contains = rule["contains"].Text(),
            Regex = rule["regex"].Text(),
            IgnoreCase = rule["ignore_case"].Boolean() ?? false,
            Level = rule["level"].Text(),
            Context = int.CreateSaturating(rule["context"].Integer() ?? 0),
            Explanation = rule["explanation"].Text(),
            Counter = rule["counter"].Text(),
        };
    }
}
