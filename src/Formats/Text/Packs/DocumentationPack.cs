using static Logherd.Formats.Text.PackRule;

namespace Logherd.Formats.Text;

/// <summary>Documentation builders, and checkers of prose, links and data files.</summary>
internal static class DocumentationPack
{
    public static readonly PackRule[] Rules =
    [
        // Sphinx, MkDocs, Jekyll and TeX
        Heading(
            "Warning, treated as error:|Extension error|Sphinx error:",
            @"^(Warning, treated|Extension error|Sphinx).*:$").DespiteLooks(),
        Diagnosis(": ERROR: |: CRITICAL: |: SEVERE: ", @"\.(rst|md|txt|py)\b.*:\d+: [A-Z]+: "),
        Summary("warnings in strict mode|build finished with problems"),
        Diagnosis("Liquid Exception: |Conversion error: "),
        Diagnosis("! LaTeX Error|! Undefined control sequence|! Package |! Missing |! Emergency stop", "^! "),

        // markdownlint, remark, yamllint, codespell and Vale
        Diagnosis(" MD0", @"^\S.*: ?\d+(:\d+)?:? (error )?MD0\d\d"),
        Message("  warning  ", @"^\d+:\d+(-\d+:\d+)? +warning .* remark-lint$"),
        Diagnosis(" [error] ", @":\d+:\d+: \[error\] "),
        Diagnosis(" ==> ", @"^\S+:\d+: \S+ +==> \S"),

        // Link checkers: awesome_bot, markdown-link-check, HTMLProofer and lychee
        Heading("> Links|> Dupes", "^> (Links|Dupes)$"),
        Message(". [L", @"^\d+\. \[L\d+\] (?!200 )"),
        Diagnosis("[✖] ", @"^\[✖\] "),
        Diagnosis("External link |internally linking to ", @"^\* .*(failed|does not exist)"),

        // Danger, and JSON and YAML readers
        Diagnosis("Danger has failed this build"),
        Diagnosis("Parse error on line |YAMLException: |mapping values are not allowed|could not find expected ':'"),
    ];
}
