using static Logherd.Formats.Text.PackRule;

namespace Logherd.Formats.Text;

/// <summary>Ways of reporting an error that many tools share.</summary>
internal static class GeneralPack
{
    public static readonly PackRule[] Rules =
    [
        Summary(
            " failed| FAILED| failures| errors",
            @"^\W*([1-9]\d* (\w+ )?(failed|FAILED|failures|errors)\b|(?i:(some |the )?(build|tests?|compilation"
            + @"|lint\w*) failed)\W*$)"),
        Message(
            "Error|Exception",
            @"^(\[\w+\] +|Uncaught |\w+: )?(?>[\w$.\\]+(::\w+)*)(?<=.(Error|Exception))( \[\w+\])?(: +\S|$)"),
        Message("Exception: ", @"^Exception: +\S"),
        Message(
            "error|ERROR|Error",
            @"^([\w./-]+: )?(error|ERROR|Error)(\([\w-]+\))?( ?:| -|!) +\S|^(error|ERROR) {1,3}[^\s=]"),
        Message("[error]|[ERROR]|[Error]|[FATAL]|[fatal]", @"^\[\w+\]:? +(?!at )\S"),
        Message("FATAL|Fatal|CRITICAL", @"^(FATAL|Fatal|CRITICAL)( (?i:error))?( ?:| -) +\S"),
        Message(
            "llegal |nknown |nrecognized |nvalid ",
            @"^([\w./-]+: )?(?i:(illegal|unknown|unrecognized|invalid) (option|switch|flag|argument|command))"),
        Message("❌ ", @"^❌ +\S"),
        Mark("FAIL", @"^(\[FAIL(ED)?\]|FAIL(ED|URE)?:?) +[^\s=]"),
    ];
}
