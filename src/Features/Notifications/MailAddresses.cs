using System.Net.Mail;

namespace Logherd.Features.Notifications;

internal static class MailAddresses
{
    private const int MaxLength = 254;

    /// <summary>
    /// The address in <c>ann@example.com</c> or <c>Ann &lt;ann@example.com&gt;</c>. Null for anything else.
    /// </summary>
    public static string? Find(string text)
    {
        var trimmed = text.Trim();
        var address = trimmed.EndsWith('>') && trimmed.Contains('<')
            ? trimmed[(trimmed.LastIndexOf('<') + 1)..^1]
            : trimmed;

        // The rare forms with quotes, comments or routes could name a domain other than the one that they end in.
        var isPlain = address.Length <= MaxLength
            && address.Count(character => character == '@') == 1
            && address.All(character => char.IsLetterOrDigit(character) || "@.+-_'=#&~".Contains(character));
        return isPlain && MailAddress.TryCreate(address, out _) ? address : null;
    }

    public static string DomainOf(string address) => address[(address.IndexOf('@') + 1)..];
}
