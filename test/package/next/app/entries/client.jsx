'use client';
import { useEffect, useState } from 'react';
import * as entries from '../all.js';
import { checkEntries } from '../entries.js';

export function InClient() {
  const [result, setResult] = useState();
  useEffect(() => void checkEntries().then(setResult, (error) => setResult(error.stack)), []);
  return result && <p id="client">{`${Object.keys(entries).length} load, ${result}`}</p>;
}
