import { buildShell } from 'apatch/shell';
import { tessellate,buildSurface } from 'apatch';
import { it } from 'vitest';
import { gridOf,pointsOf } from '../support/fixtures.js';
import { cross,degrees,sub } from '../support/measure.js';
it('x',()=>{const sheet = gridOf(3, 3, (i, j) => [i, j, 0.3 * Math.sin(i + 0.7 * j)]);
for(const [s,level] of [[buildSurface(sheet),24],[buildShell(sheet,{thickness:.3}),24],[buildShell(sheet,{thickness:.3}),48]]){
const t=tessellate(s,{level}),P=pointsOf(t),w={};pointsOf({positions:t.indices}).forEach((f,i)=>{const n=cross(sub(P[f[1]],P[f[0]]),sub(P[f[2]],P[f[0]])),k=s.kindNames[s.faceKinds[i/level**2|0]];w[k]=Math.max(w[k]??0,degrees(n,t.normals.subarray(3*f[0],3*f[0]+3)))});console.log(JSON.stringify(w))}})
