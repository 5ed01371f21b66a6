import * as entries from '../all.js';
import { checkEntries } from '../entries.js';
import { InClient } from './client.jsx';

export default async function Page() {
  return (
    <>
      <p id="server">{`${Object.keys(entries).length} load, ${await checkEntries()}`}</p>
      <InClient />
    </>
  );
}
