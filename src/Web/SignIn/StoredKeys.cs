using System.Xml.Linq;
using Microsoft.AspNetCore.DataProtection.Repositories;

namespace Logherd.Web.SignIn;

/// <summary>
/// Keeps the keys of cookies and forms in the database, so that any process can read what another wrote.
/// </summary>
internal sealed class StoredKeys(Database database) : IXmlRepository
{
    // The interface is not asynchronous. It is called about once a day.
    public IReadOnlyCollection<XElement> GetAllElements()
    {
        var keys = database.ReadAsync(session => session.QueryAsync<string>("SELECT xml FROM web_keys"), default);
        return keys.GetAwaiter().GetResult().ConvertAll(XElement.Parse);
    }

    /// <summary>
    /// Of processes that each make a key at once, the first wins. The others read its key back and use it.
    /// </summary>
    public void StoreElement(XElement element, string friendlyName)
    {
        const string sql = "INSERT INTO web_keys (day, xml) VALUES (@day, @xml) ON CONFLICT (day) DO NOTHING";
        var xml = element.ToString(SaveOptions.DisableFormatting);
        var write = database.WriteAsync(
            session =>
                session.ExecuteAsync(sql, new { day = session.Now / TimeSpan.MillisecondsPerDay, xml }), default);
        write.GetAwaiter().GetResult();
    }
}
