/* Made by tools/dashboard. */
/*! eventsource-parser 3.1.1

MIT License

Copyright (c) 2026 Espen Hovlandsdal <espen@hovlandsdal.com>

Permission is hereby granted, free of charge, to any person obtaining a copy
of this software and associated documentation files (the "Software"), to deal
in the Software without restriction, including without limitation the rights
to use, copy, modify, merge, publish, distribute, sublicense, and/or sell
copies of the Software, and to permit persons to whom the Software is
furnished to do so, subject to the following conditions:

The above copyright notice and this permission notice shall be included in all
copies or substantial portions of the Software.

THE SOFTWARE IS PROVIDED "AS IS", WITHOUT WARRANTY OF ANY KIND, EXPRESS OR
IMPLIED, INCLUDING BUT NOT LIMITED TO THE WARRANTIES OF MERCHANTABILITY,
FITNESS FOR A PARTICULAR PURPOSE AND NONINFRINGEMENT. IN NO EVENT SHALL THE
AUTHORS OR COPYRIGHT HOLDERS BE LIABLE FOR ANY CLAIM, DAMAGES OR OTHER
LIABILITY, WHETHER IN AN ACTION OF CONTRACT, TORT OR OTHERWISE, ARISING FROM,
OUT OF OR IN CONNECTION WITH THE SOFTWARE OR THE USE OR OTHER DEALINGS IN THE
SOFTWARE.
*/
/*! uplot 1.6.32

The MIT License (MIT)

Copyright (c) 2022 Leon Sorokin

Permission is hereby granted, free of charge, to any person obtaining a copy
of this software and associated documentation files (the "Software"), to deal
in the Software without restriction, including without limitation the rights
to use, copy, modify, merge, publish, distribute, sublicense, and/or sell
copies of the Software, and to permit persons to whom the Software is
furnished to do so, subject to the following conditions:

The above copyright notice and this permission notice shall be included in
all copies or substantial portions of the Software.

THE SOFTWARE IS PROVIDED "AS IS", WITHOUT WARRANTY OF ANY KIND, EXPRESS OR
IMPLIED, INCLUDING BUT NOT LIMITED TO THE WARRANTIES OF MERCHANTABILITY,
FITNESS FOR A PARTICULAR PURPOSE AND NONINFRINGEMENT. IN NO EVENT SHALL THE
AUTHORS OR COPYRIGHT HOLDERS BE LIABLE FOR ANY CLAIM, DAMAGES OR OTHER
LIABILITY, WHETHER IN AN ACTION OF CONTRACT, TORT OR OTHERWISE, ARISING FROM,
OUT OF OR IN CONNECTION WITH THE SOFTWARE OR THE USE OR OTHER DEALINGS IN
THE SOFTWARE.*/
"use strict";(()=>{var zs="grouppath.token";function as(){return sessionStorage.getItem(zs)??localStorage.getItem(zs)}function Sl(t,e){vi(),(e?localStorage:sessionStorage).setItem(zs,t)}function vi(){sessionStorage.removeItem(
zs),localStorage.removeItem(zs)}var wi=45e3,$t=class extends Error{constructor(n,s,i=[]){super(s);this.status=n;this.parameters=i}status;parameters},_t={onTrouble(t){},onUnauthenticated(){}};function Ae(t,e,n){return`v1/${t}/${encodeURIComponent(
e)}${n?`:${n}`:""}`}function Wo(t,{error:e}){return e?new $t(e.status,e.message,e.parameters):new Error(`HTTP ${t}`)}async function Qe(t,e={}){let n=new Headers(e.headers),s=as();s&&!n.has("Authorizat\
ion")&&n.set("Authorization",`Bearer ${s}`);let i=await fetch(t,{...e,headers:n});if(i.ok)return i;throw i.status===401&&_t.onUnauthenticated(),Wo(i.status,await i.json().catch(()=>({})))}function cs(t){
return new Promise(e=>setTimeout(e,t))}async function Lu(){for(;document.hidden;)await new Promise(t=>document.addEventListener("visibilitychange",t,{once:!0}))}async function Uo(t,e){for(let n=200;;n=
Math.min(2*n,3e3)){await Lu(),t.throwIfAborted();try{let s=await e();return _t.onTrouble(""),s}catch(s){t.throwIfAborted();let i=s instanceof $t;if(i&&!["UNAVAILABLE","RESOURCE_EXHAUSTED"].includes(s.
status))throw s;document.hidden||_t.onTrouble(i?s.message:"the server does not answer")}await cs(n*(.5+Math.random()))}}function Fe(t,e){return Uo(e,async()=>{let n=AbortSignal.any([e,AbortSignal.timeout(
wi)]);return(await Qe(t,{signal:n})).json()})}function fn(t,e){return Fe(t,e).catch(n=>{if(!(n instanceof $t&&n.status==="NOT_FOUND"))throw n})}function Z(t,e=3){if(!Number.isFinite(t))return"\u2013";let n=Math.abs(t);return(n!==0&&(n<1e-4||n>=1e6)?Number(t.toPrecision(e)).toExponential().replace("+",""):`${Number(t.toPrecision(e))}`).replaceAll(
"-","\u2212")}function Ws(t){let e=Math.abs(t);return e>=1e-4&&e<999?t.toPrecision(3).replace("-","\u2212"):Z(t)}function re(t){return t.toLocaleString("en")}function ae(t,e,n=`${e}s`){return`${re(t)}\
 ${t===1?e:n}`}function us(t){return`${(Math.abs(t)<5e-4?0:100*t).toFixed(1)}%`}function yi(t){return t===void 0?"":t<1?`${Z(1e3*t,2)} ms`:t<120?`${Z(t,2)} s`:t<7200?`${Math.round(t/60)} min`:`${Z(t/3600,
2)} h`}function ds(t){let e=Math.min(4,Math.floor(Math.log10(Math.max(1,t))/3));return`${Z(t/1e3**e)} ${["bytes","kB","MB","GB","TB"][e]}`}var Cu=new Intl.DateTimeFormat(void 0,{dateStyle:"medium",timeStyle:"\
short"});function fs(t){return Cu.format(Date.parse(t))}function Xt(t){let e=t.labelled?ae(t.responses,"class","classes"):ae(t.responses,"response");return[ae(t.rows,"row"),ae(t.features,"feature"),e].
join(" \xD7 ")}function en(t){return t.map(e=>/[,"]/.test(e)?`"${e.replaceAll('"','""')}"`:e).join()}function St(t){return t.slice(t.lastIndexOf("_")+1).toLowerCase()}function Ft(t,e){let n=[...t];return n.
length>e?`${n.slice(0,e-1).join("")}\u2026`:t}function tn(t){return(/^\S+\.\w/.test(t)?t.charAt(0):t.charAt(0).toUpperCase())+t.slice(1)+(/[.?]$/.test(t)?"":".")}function xl(t,e,n){for(let[s,i]of Object.entries(e))t.setAttribute(s,`${i}`);return t.append(...n),t}function f(t,e={},...n){return xl(document.createElement(t),e,n)}function ce(t,e={},...n){return xl(
document.createElementNS("http://www.w3.org/2000/svg",t),e,n)}function fe(t,e){let n=f("button",{type:"button"},t);return n.addEventListener("click",e),n}function Jt(t,e,n,s){let i=fe(t,async()=>{i.ariaBusy||
(i.ariaBusy="true",e.textContent="",await s().catch(o=>{e.textContent=tn(`${n}: ${o.message}`)}),i.ariaBusy=null)});return i}function Us(t,e){return f("p",{},f("strong",{},t)," ",tn(e))}function xt(t,e){
return f("div",{class:"scroll",role:"region","aria-label":t,tabindex:0},e)}var Pu=0;function Si(){return`id${++Pu}`}function ee(t,...e){let n=t.cloneNode();n.append(...e),n.isEqualNode(t)||t.replaceChildren(
...n.childNodes)}function hs(t,e,n){let s=0,i=new ResizeObserver(()=>{t.clientWidth!==s&&requestAnimationFrame(n),s=t.clientWidth});i.observe(t),e.addEventListener("abort",()=>i.disconnect())}var hn=class{element;caption=f(
"span");back;forward;constructor(e,n){this.back=fe("Previous",()=>n(-1)),this.forward=fe("Next",()=>n(1));let s={class:"pager","aria-label":e,hidden:""};this.element=f("nav",s,this.caption,this.back,this.
forward)}showRange(e,n,s){let[i,o]=[e>0,e+n<s],r=document.activeElement;ee(this.caption,`${re(e+1)}\u2013${re(e+n)} of ${re(s)}`),this.back.disabled=!i,this.forward.disabled=!o,this.element.hidden=!i&&
!o,r===this.forward&&!o&&this.back.focus(),r===this.back&&!i&&this.forward.focus()}};var ku=/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;function El(t){let e=t.replace(/^[' \n]+/,""),s=(/^[=+\-@\t\r]/.test(e)&&!ku.test(e)&&!/^[+-]$/.test(e)?"'":"")+t.replaceAll('"','""');return/[,;\t"\r\n]|^ | $/.
test(t)?`"${s}"`:s}function Tl({responseNames:t,intercept:e,selected:n}){let s=[["feature",...t.map(El)],["(intercept)",...e],...n.toSorted((i,o)=>i.feature-o.feature).map(({name:i,coefficients:o})=>[
El(i),...o])];return new Blob(s.map(i=>`${i.join(",")}
`),{type:"text/csv"})}function Ot(t,e,n){let s=URL.createObjectURL(t),i=e.replace(/[^\p{L}\p{N}_-]+/gu,"_").slice(0,60);f("a",{href:s,download:i+n}).click(),setTimeout(()=>URL.revokeObjectURL(s),6e4)}var $u="uplot",_u="u-hz",Fu="u-vt",Ou="u-title",Nu="u-wrap",Du="u-under",Ru="u-over",Iu="u-axis",$n="u-off",Hu="u-select",Vu="u-cursor-x",zu="u-cursor-y",Wu="u-cursor-pt",Uu="u-legend",Bu="u-live",Gu="\
u-inline",ju="u-series",Ju="u-marker",Ml="u-label",Ku="u-value",Gs="width",js="height";var Al="bottom",ms="left",Bo="right",lr="#000",Ll=lr+"0",Go="mousemove",Cl="mousedown",jo="mouseup",Pl="mouseenter",kl="mouseleave",$l="dblclick",qu="resize",Yu="scroll",_l="change",Ai="dppxchange",ar="\
--",Ss=typeof window<"u",Qo=Ss?document:null,gs=Ss?window:null,Qu=Ss?navigator:null,he,xi;function Zo(){let t=devicePixelRatio;he!=t&&(he=t,xi&&er(_l,xi,Zo),xi=matchMedia(`(min-resolution: ${he-.001}d\
ppx) and (max-resolution: ${he+.001}dppx)`),_n(_l,xi,Zo),gs.dispatchEvent(new CustomEvent(Ai)))}function ft(t,e){if(e!=null){let n=t.classList;!n.contains(e)&&n.add(e)}}function Xo(t,e){let n=t.classList;
n.contains(e)&&n.remove(e)}function Le(t,e,n){t.style[e]=n+"px"}function Nt(t,e,n,s){let i=Qo.createElement(t);return e!=null&&ft(i,e),n?.insertBefore(i,s),i}function Et(t,e){return Nt("div",t,e)}var Fl=new WeakMap;
function Kt(t,e,n,s,i){let o="translate("+e+"px,"+n+"px)",r=Fl.get(t);o!=r&&(t.style.transform=o,Fl.set(t,o),e<0||n<0||e>s||n>i?ft(t,$n):Xo(t,$n))}var Ol=new WeakMap;function Nl(t,e,n){let s=e+n,i=Ol.
get(t);s!=i&&(Ol.set(t,s),t.style.background=e,t.style.borderColor=n)}var Dl=new WeakMap;function Rl(t,e,n,s){let i=e+""+n,o=Dl.get(t);i!=o&&(Dl.set(t,i),t.style.height=n+"px",t.style.width=e+"px",t.style.
marginLeft=s?-e/2+"px":0,t.style.marginTop=s?-n/2+"px":0)}var cr={passive:!0},Zu={...cr,capture:!0};function _n(t,e,n,s){e.addEventListener(t,n,s?Zu:cr)}function er(t,e,n,s){e.removeEventListener(t,n,
cr)}Ss&&Zo();function Dt(t,e,n,s){let i;n=n||0,s=s||e.length-1;let o=s<=2147483647;for(;s-n>1;)i=o?n+s>>1:ht((n+s)/2),e[i]<t?n=i:s=i;return t-e[n]<=e[s]-t?n:s}function da(t){return(n,s,i)=>{let o=-1,r=-1;
for(let a=s;a<=i;a++)if(t(n[a])){o=a;break}for(let a=i;a>=s;a--)if(t(n[a])){r=a;break}return[o,r]}}var fa=t=>t!=null,ha=t=>t!=null&&t>0,Pi=da(fa),Xu=da(ha);function ed(t,e,n,s=0,i=!1){let o=i?Xu:Pi,r=i?
ha:fa;[e,n]=o(t,e,n);let a=t[e],c=t[e];if(e>-1)if(s==1)a=t[e],c=t[n];else if(s==-1)a=t[n],c=t[e];else for(let d=e;d<=n;d++){let p=t[d];r(p)&&(p<a?a=p:p>c&&(c=p))}return[a??ve,c??-ve]}function ki(t,e,n,s){
let i=Vl(t),o=Vl(e);t==e&&(i==-1?(t*=n,e/=n):(t/=n,e*=n));let r=n==10?nn:ma,a=i==1?ht:Tt,c=o==1?Tt:ht,d=a(r(Ve(t))),p=c(r(Ve(e))),g=bs(n,d),b=bs(n,p);return n==10&&(d<0&&(g=we(g,-d)),p<0&&(b=we(b,-p))),
s||n==2?(t=g*i,e=b*o):(t=va(t,g),e=$i(e,b)),[t,e]}function ur(t,e,n,s){let i=ki(t,e,n,s);return t==0&&(i[0]=0),e==0&&(i[1]=0),i}var dr=.1,Il={mode:3,pad:dr},Ks={pad:0,soft:null,mode:0},td={min:Ks,max:Ks};
function Li(t,e,n,s){return _i(n)?Hl(t,e,n):(Ks.pad=n,Ks.soft=s?0:null,Ks.mode=s?3:0,Hl(t,e,td))}function ue(t,e){return t??e}function nd(t,e,n){for(e=ue(e,0),n=ue(n,t.length-1);e<=n;){if(t[e]!=null)return!0;
e++}return!1}function Hl(t,e,n){let s=n.min,i=n.max,o=ue(s.pad,0),r=ue(i.pad,0),a=ue(s.hard,-ve),c=ue(i.hard,ve),d=ue(s.soft,ve),p=ue(i.soft,-ve),g=ue(s.mode,0),b=ue(i.mode,0),S=e-t,T=nn(S),A=st(Ve(t),
Ve(e)),F=nn(A),U=Ve(F-T);(S<1e-24||U>10)&&(S=0,(t==0||e==0)&&(S=1e-24,g==2&&d!=ve&&(o=0),b==2&&p!=-ve&&(r=0)));let x=S||A||1e3,_=nn(x),C=bs(10,ht(_)),M=x*(S==0?t==0?.1:1:o),y=we(va(t-M,C/10),24),$=t>=
d&&(g==1||g==3&&y<=d||g==2&&y>=d)?d:ve,D=st(a,y<$&&t>=$?$:Rt($,y)),H=x*(S==0?e==0?.1:1:r),V=we($i(e+H,C/10),24),k=e<=p&&(b==1||b==3&&V>=p||b==2&&V<=p)?p:-ve,q=Rt(c,V>k&&e<=k?k:st(k,V));return D==q&&D==
0&&(q=100),[D,q]}var sd=new Intl.NumberFormat(Ss?Qu.language:"en-US"),fr=t=>sd.format(t),mt=Math,Mi=mt.PI,Ve=mt.abs,ht=mt.floor,He=mt.round,Tt=mt.ceil,Rt=mt.min,st=mt.max,bs=mt.pow,Vl=mt.sign,nn=mt.log10,
ma=mt.log2,id=(t,e=1)=>mt.sinh(t)*e,Jo=(t,e=1)=>mt.asinh(t/e),ve=1/0;function zl(t){return(nn((t^t>>31)-(t>>31))|0)+1}function tr(t,e,n){return Rt(st(t,e),n)}function pa(t){return typeof t=="function"}
function se(t){return pa(t)?t:()=>t}var od=()=>{},ga=t=>t,ba=(t,e)=>e,rd=t=>null,Wl=t=>!0,Ul=(t,e)=>t==e,ld=/\.\d*?(?=9{6,}|0{6,})/gm,Fn=t=>{if(ya(t)||pn.has(t))return t;let e=`${t}`,n=e.match(ld);if(n==
null)return t;let s=n[0].length-1;if(e.indexOf("e-")!=-1){let[i,o]=e.split("e");return+`${Fn(i)}e${o}`}return we(t,s)};function Pn(t,e){return Fn(we(Fn(t/e))*e)}function $i(t,e){return Fn(Tt(Fn(t/e))*
e)}function va(t,e){return Fn(ht(Fn(t/e))*e)}function we(t,e=0){if(ya(t))return t;let n=10**e,s=t*n*(1+Number.EPSILON);return He(s)/n}var pn=new Map;function wa(t){return((""+t).split(".")[1]||"").length}
function Ys(t,e,n,s){let i=[],o=s.map(wa);for(let r=e;r<n;r++){let a=Ve(r),c=we(bs(t,r),a);for(let d=0;d<s.length;d++){let p=t==10?+`${s[d]}e${r}`:s[d]*c,g=(r>=0?0:a)+(r>=o[d]?0:o[d]),b=t==10?p:we(p,g);
i.push(b),pn.set(b,g)}}return i}var qs={},hr=[],vs=[null,null],mn=Array.isArray,ya=Number.isInteger,ad=t=>t===void 0;function Bl(t){return typeof t=="string"}function _i(t){let e=!1;if(t!=null){let n=t.
constructor;e=n==null||n==Object}return e}function cd(t){return t!=null&&typeof t=="object"}var ud=Object.getPrototypeOf(Uint8Array),Sa="__proto__";function ws(t,e=_i){let n;if(mn(t)){let s=t.find(i=>i!=
null);if(mn(s)||e(s)){n=Array(t.length);for(let i=0;i<t.length;i++)n[i]=ws(t[i],e)}else n=t.slice()}else if(t instanceof ud)n=t.slice();else if(e(t)){n={};for(let s in t)s!=Sa&&(n[s]=ws(t[s],e))}else n=
t;return n}function Ne(t){let e=arguments;for(let n=1;n<e.length;n++){let s=e[n];for(let i in s)i!=Sa&&(_i(t[i])?Ne(t[i],ws(s[i])):t[i]=ws(s[i]))}return t}var dd=0,fd=1,hd=2;function md(t,e,n){for(let s=0,
i,o=-1;s<e.length;s++){let r=e[s];if(r>o){for(i=r-1;i>=0&&t[i]==null;)t[i--]=null;for(i=r+1;i<n&&t[i]==null;)t[o=i++]=null}}}function pd(t,e){if(vd(t)){let r=t[0].slice();for(let a=1;a<t.length;a++)r.
push(...t[a].slice(1));return wd(r[0])||(r=bd(r)),r}let n=new Set;for(let r=0;r<t.length;r++){let c=t[r][0],d=c.length;for(let p=0;p<d;p++)n.add(c[p])}let s=[Array.from(n).sort((r,a)=>r-a)],i=s[0].length,
o=new Map;for(let r=0;r<i;r++)o.set(s[0][r],r);for(let r=0;r<t.length;r++){let a=t[r],c=a[0];for(let d=1;d<a.length;d++){let p=a[d],g=Array(i).fill(void 0),b=e?e[r][d]:fd,S=[];for(let T=0;T<p.length;T++){
let A=p[T],F=o.get(c[T]);A===null?b!=dd&&(g[F]=A,b==hd&&S.push(F)):g[F]=A}md(g,S,i),s.push(g)}}return s}var gd=typeof queueMicrotask>"u"?t=>Promise.resolve().then(t):queueMicrotask;function bd(t){let e=t[0],
n=e.length,s=Array(n);for(let o=0;o<s.length;o++)s[o]=o;s.sort((o,r)=>e[o]-e[r]);let i=[];for(let o=0;o<t.length;o++){let r=t[o],a=Array(n);for(let c=0;c<n;c++)a[c]=r[s[c]];i.push(a)}return i}function vd(t){
let e=t[0][0],n=e.length;for(let s=1;s<t.length;s++){let i=t[s][0];if(i.length!=n)return!1;if(i!=e){for(let o=0;o<n;o++)if(i[o]!=e[o])return!1}}return!0}function wd(t,e=100){let n=t.length;if(n<=1)return!0;
let s=0,i=n-1;for(;s<=i&&t[s]==null;)s++;for(;i>=s&&t[i]==null;)i--;if(i<=s)return!0;let o=st(1,ht((i-s+1)/e));for(let r=t[s],a=s+o;a<=i;a+=o){let c=t[a];if(c!=null){if(c<=r)return!1;r=c}}return!0}var xa=[
"January","February","March","April","May","June","July","August","September","October","November","December"],Ea=["Sunday","Monday","Tuesday","Wednesday","Thursday","Friday","Saturday"];function Ta(t){
return t.slice(0,3)}var yd=Ea.map(Ta),Sd=xa.map(Ta),xd={MMMM:xa,MMM:Sd,WWWW:Ea,WWW:yd};function Bs(t){return(t<10?"0":"")+t}function Ed(t){return(t<10?"00":t<100?"0":"")+t}var Td={YYYY:t=>t.getFullYear(),
YY:t=>(t.getFullYear()+"").slice(2),MMMM:(t,e)=>e.MMMM[t.getMonth()],MMM:(t,e)=>e.MMM[t.getMonth()],MM:t=>Bs(t.getMonth()+1),M:t=>t.getMonth()+1,DD:t=>Bs(t.getDate()),D:t=>t.getDate(),WWWW:(t,e)=>e.WWWW[t.
getDay()],WWW:(t,e)=>e.WWW[t.getDay()],HH:t=>Bs(t.getHours()),H:t=>t.getHours(),h:t=>{let e=t.getHours();return e==0?12:e>12?e-12:e},AA:t=>t.getHours()>=12?"PM":"AM",aa:t=>t.getHours()>=12?"pm":"am",a:t=>t.
getHours()>=12?"p":"a",mm:t=>Bs(t.getMinutes()),m:t=>t.getMinutes(),ss:t=>Bs(t.getSeconds()),s:t=>t.getSeconds(),fff:t=>Ed(t.getMilliseconds())};function mr(t,e){e=e||xd;let n=[],s=/\{([a-z]+)\}|[^{]+/gi,
i;for(;i=s.exec(t);)n.push(i[0][0]=="{"?Td[i[1]]:i[0]);return o=>{let r="";for(let a=0;a<n.length;a++)r+=typeof n[a]=="string"?n[a]:n[a](o,e);return r}}var Md=new Intl.DateTimeFormat().resolvedOptions().
timeZone;function Ad(t,e){let n;return e=="UTC"||e=="Etc/UTC"?n=new Date(+t+t.getTimezoneOffset()*6e4):e==Md?n=t:(n=new Date(t.toLocaleString("en-US",{timeZone:e})),n.setMilliseconds(t.getMilliseconds())),
n}var Ma=t=>t%1==0,Ci=[1,2,2.5,5],Ld=Ys(10,-32,0,Ci),Aa=Ys(10,0,32,Ci),Cd=Aa.filter(Ma),kn=Ld.concat(Aa),pr=`
`,La="{YYYY}",Gl=pr+La,Ca="{M}/{D}",Js=pr+Ca,Ei=Js+"/{YY}",Pa="{aa}",Pd="{h}:{mm}",ps=Pd+Pa,jl=pr+ps,Jl=":{ss}",pe=null;function ka(t){let e=t*1e3,n=e*60,s=n*60,i=s*24,o=i*30,r=i*365,c=(t==1?Ys(10,0,3,
Ci).filter(Ma):Ys(10,-3,0,Ci)).concat([e,e*5,e*10,e*15,e*30,n,n*5,n*10,n*15,n*30,s,s*2,s*3,s*4,s*6,s*8,s*12,i,i*2,i*3,i*4,i*5,i*6,i*7,i*8,i*9,i*10,i*15,o,o*2,o*3,o*4,o*6,r,r*2,r*5,r*10,r*25,r*50,r*100]),
d=[[r,La,pe,pe,pe,pe,pe,pe,1],[i*28,"{MMM}",Gl,pe,pe,pe,pe,pe,1],[i,Ca,Gl,pe,pe,pe,pe,pe,1],[s,"{h}"+Pa,Ei,pe,Js,pe,pe,pe,1],[n,ps,Ei,pe,Js,pe,pe,pe,1],[e,Jl,Ei+" "+ps,pe,Js+" "+ps,pe,jl,pe,1],[t,Jl+"\
.{fff}",Ei+" "+ps,pe,Js+" "+ps,pe,jl,pe,1]];function p(g){return(b,S,T,A,F,U)=>{let x=[],_=F>=r,C=F>=o&&F<r,M=g(T),y=we(M*t,3),$=Ko(M.getFullYear(),_?0:M.getMonth(),C||_?1:M.getDate()),D=we($*t,3);if(C||
_){let H=C?F/o:0,V=_?F/r:0,k=y==D?y:we(Ko($.getFullYear()+V,$.getMonth()+H,1)*t,3),q=new Date(He(k/t)),z=q.getFullYear(),K=q.getMonth();for(let G=0;k<=A;G++){let B=Ko(z+V*G,K+H*G,1),W=B-g(we(B*t,3));k=
we((+B+W)*t,3),k<=A&&x.push(k)}}else{let H=F>=i?i:F,V=ht(T)-ht(y),k=D+V+$i(y-D,H);x.push(k);let q=g(k),z=q.getHours()+q.getMinutes()/n+q.getSeconds()/s,K=F/s,G=b.axes[S]._space,B=U/G;for(;k=we(k+F,t==
1?0:3),!(k>A);)if(K>1){let W=ht(we(z+K,6))%24,ie=g(k).getHours()-W;ie>1&&(ie=-1),k-=ie*s,z=(z+K)%24;let oe=x[x.length-1];we((k-oe)/F,3)*B>=.7&&x.push(k)}else x.push(k)}return x}}return[c,d,p]}var[kd,$d,
_d]=ka(1),[Fd,Od,Nd]=ka(.001);Ys(2,-53,53,[1]);function Kl(t,e){return t.map(n=>n.map((s,i)=>i==0||i==8||s==null?s:e(i==1||n[8]==0?s:n[1]+s)))}function ql(t,e){return(n,s,i,o,r)=>{let a=e.find(T=>r>=T[0])||
e[e.length-1],c,d,p,g,b,S;return s.map(T=>{let A=t(T),F=A.getFullYear(),U=A.getMonth(),x=A.getDate(),_=A.getHours(),C=A.getMinutes(),M=A.getSeconds(),y=F!=c&&a[2]||U!=d&&a[3]||x!=p&&a[4]||_!=g&&a[5]||
C!=b&&a[6]||M!=S&&a[7]||a[1];return c=F,d=U,p=x,g=_,b=C,S=M,y(A)})}}function Dd(t,e){let n=mr(e);return(s,i,o,r,a)=>i.map(c=>n(t(c)))}function Ko(t,e,n){return new Date(t,e,n)}function Yl(t,e){return e(
t)}var Rd="{YYYY}-{MM}-{DD} {h}:{mm}{aa}";function Ql(t,e){return(n,s,i,o)=>o==null?ar:e(t(s))}function Id(t,e){let n=t.series[e];return n.width?n.stroke(t,e):n.points.width?n.points.stroke(t,e):null}
function Hd(t,e){return t.series[e].fill(t,e)}var Vd={show:!0,live:!0,isolate:!1,mount:od,markers:{show:!0,width:2,stroke:Id,fill:Hd,dash:"solid"},idx:null,idxs:null,values:[]};function zd(t,e){let n=t.
cursor.points,s=Et(),i=n.size(t,e);Le(s,Gs,i),Le(s,js,i);let o=i/-2;Le(s,"marginLeft",o),Le(s,"marginTop",o);let r=n.width(t,e,i);return r&&Le(s,"borderWidth",r),s}function Wd(t,e){let n=t.series[e].points;
return n._fill||n._stroke}function Ud(t,e){let n=t.series[e].points;return n._stroke||n._fill}function Bd(t,e){return t.series[e].points.size}var qo=[0,0];function Gd(t,e,n){return qo[0]=e,qo[1]=n,qo}
function Ti(t,e,n,s=!0){return i=>{i.button==0&&(!s||i.target==e)&&n(i)}}function Yo(t,e,n,s=!0){return i=>{(!s||i.target==e)&&n(i)}}var jd={show:!0,x:!0,y:!0,lock:!1,move:Gd,points:{one:!1,show:zd,size:Bd,
width:0,stroke:Ud,fill:Wd},bind:{mousedown:Ti,mouseup:Ti,click:Ti,dblclick:Ti,mousemove:Yo,mouseleave:Yo,mouseenter:Yo},drag:{setScale:!0,x:!0,y:!1,dist:0,uni:null,click:(t,e)=>{e.stopPropagation(),e.
stopImmediatePropagation()},_x:!1,_y:!1},focus:{dist:(t,e,n,s,i)=>s-i,prox:-1,bias:0},hover:{skip:[void 0],prox:null,bias:0},left:-10,top:-10,idx:null,dataIdx:null,idxs:null,event:null},$a={show:!0,stroke:"\
rgba(0,0,0,0.07)",width:2},gr=Ne({},$a,{filter:ba}),_a=Ne({},gr,{size:10}),Fa=Ne({},$a,{show:!1}),br='12px system-ui, -apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, "Noto Sans", sans-seri\
f, "Apple Color Emoji", "Segoe UI Emoji", "Segoe UI Symbol", "Noto Color Emoji"',Oa="bold "+br,Na=1.5,Zl={show:!0,scale:"x",stroke:lr,space:50,gap:5,alignTo:1,size:50,labelGap:0,labelSize:30,labelFont:Oa,
side:2,grid:gr,ticks:_a,border:Fa,font:br,lineGap:Na,rotate:0},Jd="Value",Kd="Time",Xl={show:!0,scale:"x",auto:!1,sorted:1,min:ve,max:-ve,idxs:[]};function qd(t,e,n,s,i){return e.map(o=>o==null?"":fr(
o))}function Yd(t,e,n,s,i,o,r){let a=[],c=pn.get(i)||0;n=r?n:we($i(n,i),c);for(let d=n;d<=s;d=we(d+i,c))a.push(Object.is(d,-0)?0:d);return a}function nr(t,e,n,s,i,o,r){let a=[],c=t.scales[t.axes[e].scale].
log,d=c==10?nn:ma,p=ht(d(n));i=bs(c,p),c==10&&(i=kn[Dt(i,kn)]);let g=n,b=i*c;c==10&&(b=kn[Dt(b,kn)]);do a.push(g),g=g+i,c==10&&!pn.has(g)&&(g=we(g,pn.get(i))),g>=b&&(i=g,b=i*c,c==10&&(b=kn[Dt(b,kn)]));while(g<=
s);return a}function Qd(t,e,n,s,i,o,r){let c=t.scales[t.axes[e].scale].asinh,d=s>c?nr(t,e,st(c,n),s,i):[c],p=s>=0&&n<=0?[0]:[];return(n<-c?nr(t,e,st(c,-s),-n,i):[c]).reverse().map(b=>-b).concat(p,d)}var Da=/./,
Zd=/[12357]/,Xd=/[125]/,ea=/1/,sr=(t,e,n,s)=>t.map((i,o)=>e==4&&i==0||o%s==0&&n.test(i.toExponential()[i<0?1:0])?i:null);function ef(t,e,n,s,i){let o=t.axes[n],r=o.scale,a=t.scales[r],c=t.valToPos,d=o.
_space,p=c(10,r),g=c(9,r)-p>=d?Da:c(7,r)-p>=d?Zd:c(5,r)-p>=d?Xd:ea;if(g==ea){let b=Ve(c(1,r)-p);if(b<d)return sr(e.slice().reverse(),a.distr,g,Tt(d/b)).reverse()}return sr(e,a.distr,g,1)}function tf(t,e,n,s,i){
let o=t.axes[n],r=o.scale,a=o._space,c=t.valToPos,d=Ve(c(1,r)-c(2,r));return d<a?sr(e.slice().reverse(),3,Da,Tt(a/d)).reverse():e}function nf(t,e,n,s){return s==null?ar:e==null?"":fr(e)}var ta={show:!0,
scale:"y",stroke:lr,space:30,gap:5,alignTo:1,size:50,labelGap:0,labelSize:30,labelFont:Oa,side:3,grid:gr,ticks:_a,border:Fa,font:br,lineGap:Na,rotate:0};function sf(t,e){let n=3+(t||1)*2;return we(n*e,
3)}function of(t,e){let{scale:n,idxs:s}=t.series[0],i=t._data[0],o=t.valToPos(i[s[0]],n,!0),r=t.valToPos(i[s[1]],n,!0),a=Ve(r-o),c=t.series[e],d=a/(c.points.space*he);return s[1]-s[0]<=d}var na={scale:null,
auto:!0,sorted:0,min:ve,max:-ve},Ra=(t,e,n,s,i)=>i,sa={show:!0,auto:!0,sorted:0,gaps:Ra,alpha:1,facets:[Ne({},na,{scale:"x"}),Ne({},na,{scale:"y"})]},ia={scale:"y",auto:!0,sorted:0,show:!0,spanGaps:!1,
gaps:Ra,alpha:1,points:{show:of,filter:null},values:null,min:ve,max:-ve,idxs:[],path:null,clip:null};function rf(t,e,n,s,i){return n/10}var Ia={time:!0,auto:!0,distr:1,log:10,asinh:1,min:null,max:null,
dir:1,ori:0},lf=Ne({},Ia,{time:!1,ori:1}),oa={};function Ha(t,e){let n=oa[t];return n||(n={key:t,plots:[],sub(s){n.plots.push(s)},unsub(s){n.plots=n.plots.filter(i=>i!=s)},pub(s,i,o,r,a,c,d){for(let p=0;p<
n.plots.length;p++)n.plots[p]!=i&&n.plots[p].pub(s,i,o,r,a,c,d)}},t!=null&&(oa[t]=n)),n}var ys=1,ir=2;function On(t,e,n){let s=t.mode,i=t.series[e],o=s==2?t._data[e]:t._data,r=t.scales,a=t.bbox,c=o[0],
d=s==2?o[1]:o[e],p=s==2?r[i.facets[0].scale]:r[t.series[0].scale],g=s==2?r[i.facets[1].scale]:r[i.scale],b=a.left,S=a.top,T=a.width,A=a.height,F=t.valToPosH,U=t.valToPosV;return p.ori==0?n(i,c,d,p,g,F,
U,b,S,T,A,Oi,xs,Di,za,Ua):n(i,c,d,p,g,U,F,S,b,A,T,Ni,Es,yr,Wa,Ba)}function vr(t,e){let n=0,s=0,i=ue(t.bands,hr);for(let o=0;o<i.length;o++){let r=i[o];r.series[0]==e?n=r.dir:r.series[1]==e&&(r.dir==1?
s|=1:s|=2)}return[n,s==1?-1:s==2?1:s==3?2:0]}function af(t,e,n,s,i){let o=t.mode,r=t.series[e],a=o==2?r.facets[1].scale:r.scale,c=t.scales[a];return i==-1?c.min:i==1?c.max:c.distr==3?c.dir==1?c.min:c.
max:0}function sn(t,e,n,s,i,o){return On(t,e,(r,a,c,d,p,g,b,S,T,A,F)=>{let U=r.pxRound,x=d.dir*(d.ori==0?1:-1),_=d.ori==0?xs:Es,C,M;x==1?(C=n,M=s):(C=s,M=n);let y=U(g(a[C],d,A,S)),$=U(b(c[C],p,F,T)),D=U(
g(a[M],d,A,S)),H=U(b(o==1?p.max:p.min,p,F,T)),V=new Path2D(i);return _(V,D,H),_(V,y,H),_(V,y,$),V})}function Fi(t,e,n,s,i,o){let r=null;if(t.length>0){r=new Path2D;let a=e==0?Di:yr,c=n;for(let g=0;g<t.
length;g++){let b=t[g];if(b[1]>b[0]){let S=b[0]-c;S>0&&a(r,c,s,S,s+o),c=b[1]}}let d=n+i-c,p=10;d>0&&a(r,c,s-p/2,d,s+o+p)}return r}function cf(t,e,n){let s=t[t.length-1];s&&s[0]==e?s[1]=n:t.push([e,n])}
function wr(t,e,n,s,i,o,r){let a=[],c=t.length;for(let d=i==1?n:s;d>=n&&d<=s;d+=i)if(e[d]===null){let g=d,b=d;if(i==1)for(;++d<=s&&e[d]===null;)b=d;else for(;--d>=n&&e[d]===null;)b=d;let S=o(t[g]),T=b==
g?S:o(t[b]),A=g-i;S=r<=0&&A>=0&&A<c?o(t[A]):S;let U=b+i;T=r>=0&&U>=0&&U<c?o(t[U]):T,T>=S&&a.push([S,T])}return a}function ra(t){return t==0?ga:t==1?He:e=>Pn(e,t)}function Va(t){let e=t==0?Oi:Ni,n=t==0?
(i,o,r,a,c,d)=>{i.arcTo(o,r,a,c,d)}:(i,o,r,a,c,d)=>{i.arcTo(r,o,c,a,d)},s=t==0?(i,o,r,a,c)=>{i.rect(o,r,a,c)}:(i,o,r,a,c)=>{i.rect(r,o,c,a)};return(i,o,r,a,c,d=0,p=0)=>{d==0&&p==0?s(i,o,r,a,c):(d=Rt(d,
a/2,c/2),p=Rt(p,a/2,c/2),e(i,o+d,r),n(i,o+a,r,o+a,r+c,d),n(i,o+a,r+c,o,r+c,p),n(i,o,r+c,o,r,p),n(i,o,r,o+a,r,d),i.closePath())}}var Oi=(t,e,n)=>{t.moveTo(e,n)},Ni=(t,e,n)=>{t.moveTo(n,e)},xs=(t,e,n)=>{
t.lineTo(e,n)},Es=(t,e,n)=>{t.lineTo(n,e)},Di=Va(0),yr=Va(1),za=(t,e,n,s,i,o)=>{t.arc(e,n,s,i,o)},Wa=(t,e,n,s,i,o)=>{t.arc(n,e,s,i,o)},Ua=(t,e,n,s,i,o,r)=>{t.bezierCurveTo(e,n,s,i,o,r)},Ba=(t,e,n,s,i,o,r)=>{
t.bezierCurveTo(n,e,i,s,r,o)};function Ga(t){return(e,n,s,i,o)=>On(e,n,(r,a,c,d,p,g,b,S,T,A,F)=>{let{pxRound:U,points:x}=r,_,C;d.ori==0?(_=Oi,C=za):(_=Ni,C=Wa);let M=we(x.width*he,3),y=(x.size-x.width)/
2*he,$=we(y*2,3),D=new Path2D,H=new Path2D,{left:V,top:k,width:q,height:z}=e.bbox;Di(H,V-$,k-$,q+$*2,z+$*2);let K=G=>{if(c[G]!=null){let B=U(g(a[G],d,A,S)),W=U(b(c[G],p,F,T));_(D,B+y,W),C(D,B,W,y,0,Mi*
2)}};if(o)o.forEach(K);else for(let G=s;G<=i;G++)K(G);return{stroke:M>0?D:null,fill:D,clip:H,flags:ys|ir}})}function ja(t){return(e,n,s,i,o,r)=>{s!=i&&(o!=s&&r!=s&&t(e,n,s),o!=i&&r!=i&&t(e,n,i),t(e,n,
r))}}var uf=ja(xs),df=ja(Es);function Ja(t){let e=ue(t?.alignGaps,0);return(n,s,i,o)=>On(n,s,(r,a,c,d,p,g,b,S,T,A,F)=>{[i,o]=Pi(c,i,o);let U=r.pxRound,x=z=>U(g(z,d,A,S)),_=z=>U(b(z,p,F,T)),C,M;d.ori==
0?(C=xs,M=uf):(C=Es,M=df);let y=d.dir*(d.ori==0?1:-1),$={stroke:new Path2D,fill:null,clip:null,band:null,gaps:null,flags:ys},D=$.stroke,H=!1;if(o-i>=A*4){let z=j=>n.posToVal(j,d.key,!0),K=null,G=null,
B,W,De,Se=x(a[y==1?i:o]),ie=x(a[i]),oe=x(a[o]),te=z(y==1?ie+1:oe-1);for(let j=y==1?i:o;j>=i&&j<=o;j+=y){let Re=a[j],Ce=(y==1?Re<te:Re>te)?Se:x(Re),me=c[j];Ce==Se?me!=null?(W=me,K==null?(C(D,Ce,_(W)),B=
K=G=W):W<K?K=W:W>G&&(G=W)):me===null&&(H=!0):(K!=null&&M(D,Se,_(K),_(G),_(B),_(W)),me!=null?(W=me,C(D,Ce,_(W)),K=G=B=W):(K=G=null,me===null&&(H=!0)),Se=Ce,te=z(Se+y))}K!=null&&K!=G&&De!=Se&&M(D,Se,_(K),
_(G),_(B),_(W))}else for(let z=y==1?i:o;z>=i&&z<=o;z+=y){let K=c[z];K===null?H=!0:K!=null&&C(D,x(a[z]),_(K))}let[k,q]=vr(n,s);if(r.fill!=null||k!=0){let z=$.fill=new Path2D(D),K=r.fillTo(n,s,r.min,r.max,
k),G=_(K),B=x(a[i]),W=x(a[o]);y==-1&&([W,B]=[B,W]),C(z,W,G),C(z,B,G)}if(!r.spanGaps){let z=[];H&&z.push(...wr(a,c,i,o,y,x,e)),$.gaps=z=r.gaps(n,s,i,o,z),$.clip=Fi(z,d.ori,S,T,A,F)}return q!=0&&($.band=
q==2?[sn(n,s,i,o,D,-1),sn(n,s,i,o,D,1)]:sn(n,s,i,o,D,q)),$})}function ff(t){let e=ue(t.align,1),n=ue(t.ascDesc,!1),s=ue(t.alignGaps,0),i=ue(t.extend,!1);return(o,r,a,c)=>On(o,r,(d,p,g,b,S,T,A,F,U,x,_)=>{
[a,c]=Pi(g,a,c);let C=d.pxRound,{left:M,width:y}=o.bbox,$=ie=>C(T(ie,b,x,F)),D=ie=>C(A(ie,S,_,U)),H=b.ori==0?xs:Es,V={stroke:new Path2D,fill:null,clip:null,band:null,gaps:null,flags:ys},k=V.stroke,q=b.
dir*(b.ori==0?1:-1),z=D(g[q==1?a:c]),K=$(p[q==1?a:c]),G=K,B=K;i&&e==-1&&(B=M,H(k,B,z)),H(k,K,z);for(let ie=q==1?a:c;ie>=a&&ie<=c;ie+=q){let oe=g[ie];if(oe==null)continue;let te=$(p[ie]),j=D(oe);e==1?H(
k,te,z):H(k,G,j),H(k,te,j),z=j,G=te}let W=G;i&&e==1&&(W=M+y,H(k,W,z));let[De,Se]=vr(o,r);if(d.fill!=null||De!=0){let ie=V.fill=new Path2D(k),oe=d.fillTo(o,r,d.min,d.max,De),te=D(oe);H(ie,W,te),H(ie,B,
te)}if(!d.spanGaps){let ie=[];ie.push(...wr(p,g,a,c,q,$,s));let oe=d.width*he/2,te=n||e==1?oe:-oe,j=n||e==-1?-oe:oe;ie.forEach(Re=>{Re[0]+=te,Re[1]+=j}),V.gaps=ie=d.gaps(o,r,a,c,ie),V.clip=Fi(ie,b.ori,
F,U,x,_)}return Se!=0&&(V.band=Se==2?[sn(o,r,a,c,k,-1),sn(o,r,a,c,k,1)]:sn(o,r,a,c,k,Se)),V})}function la(t,e,n,s,i,o,r=ve){if(t.length>1){let a=null;for(let c=0,d=1/0;c<t.length;c++)if(e[c]!==void 0){
if(a!=null){let p=Ve(t[c]-t[a]);p<d&&(d=p,r=Ve(n(t[c],s,i,o)-n(t[a],s,i,o)))}a=c}}return r}function hf(t){t=t||qs;let e=ue(t.size,[.6,ve,1]),n=t.align||0,s=t.gap||0,i=t.radius;i=i==null?[0,0]:typeof i==
"number"?[i,0]:i;let o=se(i),r=1-e[0],a=ue(e[1],ve),c=ue(e[2],1),d=ue(t.disp,qs),p=ue(t.each,S=>{}),{fill:g,stroke:b}=d;return(S,T,A,F)=>On(S,T,(U,x,_,C,M,y,$,D,H,V,k)=>{let q=U.pxRound,z=n,K=s*he,G=a*
he,B=c*he,W,De;C.ori==0?[W,De]=o(S,T):[De,W]=o(S,T);let Se=C.dir*(C.ori==0?1:-1),ie=C.ori==0?Di:yr,oe=C.ori==0?p:(R,xe,Ie,jn,Sn,zt,xn)=>{p(R,xe,Ie,Sn,jn,xn,zt)},te=ue(S.bands,hr).find(R=>R.series[0]==
T),j=te!=null?te.dir:0,Re=U.fillTo(S,T,U.min,U.max,j),Ze=q($(Re,M,k,H)),Ce,me,At,lt=V,ke=q(U.width*he),Vt=!1,Yt=null,pt=null,rn=null,Un=null;g!=null&&(ke==0||b!=null)&&(Vt=!0,Yt=g.values(S,T,A,F),pt=new Map,
new Set(Yt).forEach(R=>{R!=null&&pt.set(R,new Path2D)}),ke>0&&(rn=b.values(S,T,A,F),Un=new Map,new Set(rn).forEach(R=>{R!=null&&Un.set(R,new Path2D)})));let{x0:Bn,size:Fs}=d;if(Bn!=null&&Fs!=null){z=1,
x=Bn.values(S,T,A,F),Bn.unit==2&&(x=x.map(Ie=>S.posToVal(D+Ie*V,C.key,!0)));let R=Fs.values(S,T,A,F);Fs.unit==2?me=R[0]*V:me=y(R[0],C,V,D)-y(0,C,V,D),lt=la(x,_,y,C,V,D,lt),At=lt-me+K}else lt=la(x,_,y,
C,V,D,lt),At=lt*r+K,me=lt-At;At<1&&(At=0),ke>=me/2&&(ke=0),At<5&&(q=ga);let ai=At>0,wn=lt-At-(ai?ke:0);me=q(tr(wn,B,G)),Ce=(z==0?me/2:z==Se?0:me)-z*Se*((z==0?K/2:0)+(ai?ke/2:0));let Xe={stroke:null,fill:null,
clip:null,band:null,gaps:null,flags:0},Gn=Vt?null:new Path2D,Qt=null;if(te!=null)Qt=S.data[te.series[1]];else{let{y0:R,y1:xe}=d;R!=null&&xe!=null&&(_=xe.values(S,T,A,F),Qt=R.values(S,T,A,F))}let yn=W*
me,X=De*me;for(let R=Se==1?A:F;R>=A&&R<=F;R+=Se){let xe=_[R];if(xe==null)continue;if(Qt!=null){let ot=Qt[R]??0;if(xe-ot==0)continue;Ze=$(ot,M,k,H)}let Ie=C.distr!=2||d!=null?x[R]:R,jn=y(Ie,C,V,D),Sn=$(
ue(xe,Re),M,k,H),zt=q(jn-Ce),xn=q(st(Sn,Ze)),at=q(Rt(Sn,Ze)),gt=xn-at;if(xe!=null){let ot=xe<0?X:yn,Lt=xe<0?yn:X;Vt?(ke>0&&rn[R]!=null&&ie(Un.get(rn[R]),zt,at+ht(ke/2),me,st(0,gt-ke),ot,Lt),Yt[R]!=null&&
ie(pt.get(Yt[R]),zt,at+ht(ke/2),me,st(0,gt-ke),ot,Lt)):ie(Gn,zt,at+ht(ke/2),me,st(0,gt-ke),ot,Lt),oe(S,T,R,zt-ke/2,at,me+ke,gt)}}return ke>0?Xe.stroke=Vt?Un:Gn:Vt||(Xe._fill=U.width==0?U._fill:U._stroke??
U._fill,Xe.width=0),Xe.fill=Vt?pt:Gn,Xe})}function mf(t,e){let n=ue(e?.alignGaps,0);return(s,i,o,r)=>On(s,i,(a,c,d,p,g,b,S,T,A,F,U)=>{[o,r]=Pi(d,o,r);let x=a.pxRound,_=W=>x(b(W,p,F,T)),C=W=>x(S(W,g,U,
A)),M,y,$;p.ori==0?(M=Oi,$=xs,y=Ua):(M=Ni,$=Es,y=Ba);let D=p.dir*(p.ori==0?1:-1),H=_(c[D==1?o:r]),V=H,k=[],q=[];for(let W=D==1?o:r;W>=o&&W<=r;W+=D)if(d[W]!=null){let Se=c[W],ie=_(Se);k.push(V=ie),q.push(
C(d[W]))}let z={stroke:t(k,q,M,$,y,x),fill:null,clip:null,band:null,gaps:null,flags:ys},K=z.stroke,[G,B]=vr(s,i);if(a.fill!=null||G!=0){let W=z.fill=new Path2D(K),De=a.fillTo(s,i,a.min,a.max,G),Se=C(De);
$(W,V,Se),$(W,H,Se)}if(!a.spanGaps){let W=[];W.push(...wr(c,d,o,r,D,_,n)),z.gaps=W=a.gaps(s,i,o,r,W),z.clip=Fi(W,p.ori,T,A,F,U)}return B!=0&&(z.band=B==2?[sn(s,i,o,r,K,-1),sn(s,i,o,r,K,1)]:sn(s,i,o,r,
K,B)),z})}function pf(t){return mf(gf,t)}function gf(t,e,n,s,i,o){let r=t.length;if(r<2)return null;let a=new Path2D;if(n(a,t[0],e[0]),r==2)s(a,t[1],e[1]);else{let c=Array(r),d=Array(r-1),p=Array(r-1),
g=Array(r-1);for(let b=0;b<r-1;b++)p[b]=e[b+1]-e[b],g[b]=t[b+1]-t[b],d[b]=p[b]/g[b];c[0]=d[0];for(let b=1;b<r-1;b++)d[b]===0||d[b-1]===0||d[b-1]>0!=d[b]>0?c[b]=0:(c[b]=3*(g[b-1]+g[b])/((2*g[b]+g[b-1])/
d[b-1]+(g[b]+2*g[b-1])/d[b]),isFinite(c[b])||(c[b]=0));c[r-1]=d[r-2];for(let b=0;b<r-1;b++)i(a,t[b]+g[b]/3,e[b]+c[b]*g[b]/3,t[b+1]-g[b]/3,e[b+1]-c[b+1]*g[b]/3,t[b+1],e[b+1])}return a}var or=new Set;function aa(){
for(let t of or)t.syncRect(!0)}Ss&&(_n(qu,gs,aa),_n(Yu,gs,aa,!0),_n(Ai,gs,()=>{be.pxRatio=he}));var bf=Ja(),vf=Ga();function ca(t,e,n,s){return(s?[t[0],t[1]].concat(t.slice(2)):[t[0]].concat(t.slice(1))).
map((o,r)=>rr(o,r,e,n))}function wf(t,e){return t.map((n,s)=>s==0?{}:Ne({},e,n))}function rr(t,e,n,s){return Ne({},e==0?n:s,t)}function Ka(t,e,n){return e==null?vs:[e,n]}var yf=Ka;function Sf(t,e,n){return e==
null?vs:Li(e,n,dr,!0)}function qa(t,e,n,s){return e==null?vs:ki(e,n,t.scales[s].log,!1)}var xf=qa;function Ya(t,e,n,s){return e==null?vs:ur(e,n,t.scales[s].log,!1)}var Ef=Ya;function Tf(t,e,n,s,i){let o=st(
zl(t),zl(e)),r=e-t,a=Dt(i/s*r,n);do{let c=n[a],d=s*c/r;if(d>=i&&o+(c<5?pn.get(c):0)<=17)return[c,d]}while(++a<n.length);return[0,0]}function ua(t){let e,n;return t=t.replace(/(\d+)px/,(s,i)=>(e=He((n=
+i)*he))+"px"),[t,e,n]}function Mf(t){t.show&&[t.font,t.labelFont].forEach(e=>{let n=we(e[2]*he,1);e[0]=e[0].replace(/[0-9.]+px/,n+"px"),e[1]=n})}function be(t,e,n){let s={mode:ue(t.mode,1)},i=s.mode;
function o(l,u,h,m){let v=u.valToPct(l);return m+h*(u.dir==-1?1-v:v)}function r(l,u,h,m){let v=u.valToPct(l);return m+h*(u.dir==-1?v:1-v)}function a(l,u,h,m){return u.ori==0?o(l,u,h,m):r(l,u,h,m)}s.valToPosH=
o,s.valToPosV=r;let c=!1;s.status=0;let d=s.root=Et($u);if(t.id!=null&&(d.id=t.id),ft(d,t.class),t.title){let l=Et(Ou,d);l.textContent=t.title}let p=Nt("canvas"),g=s.ctx=p.getContext("2d"),b=Et(Nu,d);
_n("click",b,l=>{l.target===T&&(Ee!=ss||Pe!=is)&&Ke.click(s,l)},!0);let S=s.under=Et(Du,b);b.appendChild(p);let T=s.over=Et(Ru,b);t=ws(t);let A=+ue(t.pxAlign,1),F=ra(A);(t.plugins||[]).forEach(l=>{l.opts&&
(t=l.opts(s,t)||t)});let U=t.ms||.001,x=s.series=i==1?ca(t.series||[],Xl,ia,!1):wf(t.series||[null],sa),_=s.axes=ca(t.axes||[],Zl,ta,!0),C=s.scales={},M=s.bands=t.bands||[];M.forEach(l=>{l.fill=se(l.fill||
null),l.dir=ue(l.dir,-1)});let y=i==2?x[1].facets[0].scale:x[0].scale,$={axes:fu,series:lu},D=(t.drawOrder||["axes","series"]).map(l=>$[l]);function H(l){let u=l.distr==3?h=>nn(h>0?h:l.clamp(s,h,l.min,
l.max,l.key)):l.distr==4?h=>Jo(h,l.asinh):l.distr==100?h=>l.fwd(h):h=>h;return h=>{let m=u(h),{_min:v,_max:w}=l,E=w-v;return(m-v)/E}}function V(l){let u=C[l];if(u==null){let h=(t.scales||qs)[l]||qs;if(h.
from!=null){V(h.from);let m=Ne({},C[h.from],h,{key:l});m.valToPct=H(m),C[l]=m}else{u=C[l]=Ne({},l==y?Ia:lf,h),u.key=l;let m=u.time,v=u.range,w=mn(v);if((l!=y||i==2&&!m)&&(w&&(v[0]==null||v[1]==null)&&
(v={min:v[0]==null?Il:{mode:1,hard:v[0],soft:v[0]},max:v[1]==null?Il:{mode:1,hard:v[1],soft:v[1]}},w=!1),!w&&_i(v))){let E=v;v=(L,P,O)=>P==null?vs:Li(P,O,E)}u.range=se(v||(m?yf:l==y?u.distr==3?xf:u.distr==
4?Ef:Ka:u.distr==3?qa:u.distr==4?Ya:Sf)),u.auto=se(w?!1:u.auto),u.clamp=se(u.clamp||rf),u._min=u._max=null,u.valToPct=H(u)}}}V("x"),V("y"),i==1&&x.forEach(l=>{V(l.scale)}),_.forEach(l=>{V(l.scale)});for(let l in t.
scales)V(l);let k=C[y],q=k.distr,z,K;k.ori==0?(ft(d,_u),z=o,K=r):(ft(d,Fu),z=r,K=o);let G={};for(let l in C){let u=C[l];(u.min!=null||u.max!=null)&&(G[l]={min:u.min,max:u.max},u.min=u.max=null)}let B=t.
tzDate||(l=>new Date(He(l/U))),W=t.fmtDate||mr,De=U==1?_d(B):Nd(B),Se=ql(B,Kl(U==1?$d:Od,W)),ie=Ql(B,Yl(Rd,W)),oe=[],te=s.legend=Ne({},Vd,t.legend),j=s.cursor=Ne({},jd,{drag:{y:i==2}},t.cursor),Re=te.
show,Ze=j.show,Ce=te.markers;te.idxs=oe,Ce.width=se(Ce.width),Ce.dash=se(Ce.dash),Ce.stroke=se(Ce.stroke),Ce.fill=se(Ce.fill);let me,At,lt,ke=[],Vt=[],Yt,pt=!1,rn={};if(te.live){let l=x[1]?x[1].values:
null;pt=l!=null,Yt=pt?l(s,1,0):{_:0};for(let u in Yt)rn[u]=ar}if(Re)if(me=Nt("table",Uu,d),lt=Nt("tbody",null,me),te.mount(s,me),pt){At=Nt("thead",null,me,lt);let l=Nt("tr",null,At);Nt("th",null,l);for(var Un in Yt)
Nt("th",Ml,l).textContent=Un}else ft(me,Gu),te.live&&ft(me,Bu);let Bn={show:!0},Fs={show:!1};function ai(l,u){if(u==0&&(pt||!te.live||i==2))return vs;let h=[],m=Nt("tr",ju,lt,lt.childNodes[u]);ft(m,l.
class),l.show||ft(m,$n);let v=Nt("th",null,m);if(Ce.show){let L=Et(Ju,v);if(u>0){let P=Ce.width(s,u);P&&(L.style.border=P+"px "+Ce.dash(s,u)+" "+Ce.stroke(s,u)),L.style.background=Ce.fill(s,u)}}let w=Et(
Ml,v);l.label instanceof HTMLElement?w.appendChild(l.label):w.textContent=l.label,u>0&&(Ce.show||(w.style.color=l.width>0?Ce.stroke(s,u):Ce.fill(s,u)),Xe("click",v,L=>{if(j._lock)return;Tn(L);let P=x.
indexOf(l);if((L.ctrlKey||L.metaKey)!=te.isolate){let O=x.some((N,I)=>I>0&&I!=P&&N.show);x.forEach((N,I)=>{I>0&&Ut(I,O?I==P?Bn:Fs:Bn,!0,Oe.setSeries)})}else Ut(P,{show:!l.show},!0,Oe.setSeries)},!1),Kn&&
Xe(Pl,v,L=>{j._lock||(Tn(L),Ut(x.indexOf(l),rs,!0,Oe.setSeries))},!1));for(var E in Yt){let L=Nt("td",Ku,m);L.textContent="--",h.push(L)}return[m,h]}let wn=new Map;function Xe(l,u,h,m=!0){let v=wn.get(
u)||{},w=j.bind[l](s,u,h,m);w&&(_n(l,u,v[l]=w),wn.set(u,v))}function Gn(l,u,h){let m=wn.get(u)||{};for(let v in m)(l==null||v==l)&&(er(v,u,m[v]),delete m[v]);l==null&&wn.delete(u)}let Qt=0,yn=0,X=0,R=0,
xe=0,Ie=0,jn=xe,Sn=Ie,zt=X,xn=R,at=0,gt=0,ot=0,Lt=0;s.bbox={};let wo=!1,ci=!1,Jn=!1,En=!1,ui=!1,bt=!1;function yo(l,u,h){(h||l!=s.width||u!=s.height)&&Gr(l,u),Xn(!1),Jn=!0,ci=!0,es()}function Gr(l,u){
s.width=Qt=X=l,s.height=yn=R=u,xe=Ie=0,eu(),tu();let h=s.bbox;at=h.left=Pn(xe*he,.5),gt=h.top=Pn(Ie*he,.5),ot=h.width=Pn(X*he,.5),Lt=h.height=Pn(R*he,.5)}let Qc=3;function Zc(){let l=!1,u=0;for(;!l;){
u++;let h=uu(u),m=du(u);l=u==Qc||h&&m,l||(Gr(s.width,s.height),ci=!0)}}function Xc({width:l,height:u}){yo(l,u)}s.setSize=Xc;function eu(){let l=!1,u=!1,h=!1,m=!1;_.forEach((v,w)=>{if(v.show&&v._show){
let{side:E,_size:L}=v,P=E%2,O=v.label!=null?v.labelSize:0,N=L+O;N>0&&(P?(X-=N,E==3?(xe+=N,m=!0):h=!0):(R-=N,E==0?(Ie+=N,l=!0):u=!0))}}),Mn[0]=l,Mn[1]=h,Mn[2]=u,Mn[3]=m,X-=ln[1]+ln[3],xe+=ln[3],R-=ln[2]+
ln[0],Ie+=ln[0]}function tu(){let l=xe+X,u=Ie+R,h=xe,m=Ie;function v(w,E){switch(w){case 1:return l+=E,l-E;case 2:return u+=E,u-E;case 3:return h-=E,h+E;case 0:return m-=E,m+E}}_.forEach((w,E)=>{if(w.
show&&w._show){let L=w.side;w._pos=v(L,w._size),w.label!=null&&(w._lpos=v(L,w.labelSize))}})}if(j.dataIdx==null){let l=j.hover,u=l.skip=new Set(l.skip??[]);u.add(void 0);let h=l.prox=se(l.prox),m=l.bias??=
0;j.dataIdx=(v,w,E,L)=>{if(w==0)return E;let P=E,O=h(v,w,E,L)??ve,N=O>=0&&O<ve,I=k.ori==0?X:R,Q=j.left,de=e[0],le=e[w];if(u.has(le[E])){P=null;let ne=null,Y=null,J;if(m==0||m==-1)for(J=E;ne==null&&J-- >
0;)u.has(le[J])||(ne=J);if(m==0||m==1)for(J=E;Y==null&&J++<le.length;)u.has(le[J])||(Y=J);if(ne!=null||Y!=null)if(N){let Me=ne==null?-1/0:z(de[ne],k,I,0),$e=Y==null?1/0:z(de[Y],k,I,0),je=Q-Me,ge=$e-Q;
je<=ge?je<=O&&(P=ne):ge<=O&&(P=Y)}else P=Y==null?ne:ne==null?Y:E-ne<=Y-E?ne:Y}else N&&Ve(Q-z(de[E],k,I,0))>O&&(P=null);return P}}let Tn=l=>{j.event=l};j.idxs=oe,j._lock=!1;let Ye=j.points;Ye.show=se(Ye.
show),Ye.size=se(Ye.size),Ye.stroke=se(Ye.stroke),Ye.width=se(Ye.width),Ye.fill=se(Ye.fill);let Wt=s.focus=Ne({},t.focus||{alpha:.3},j.focus),Kn=Wt.prox>=0,qn=Kn&&Ye.one,vt=[],Yn=[],Qn=[];function jr(l,u){
let h=Ye.show(s,u);if(h instanceof HTMLElement)return ft(h,Wu),ft(h,l.class),Kt(h,-10,-10,X,R),T.insertBefore(h,vt[u]),h}function Jr(l,u){if(i==1||u>0){let h=i==1&&C[l.scale].time,m=l.value;l.value=h?
Bl(m)?Ql(B,Yl(m,W)):m||ie:m||nf,l.label=l.label||(h?Kd:Jd)}if(qn||u>0){l.width=l.width==null?1:l.width,l.paths=l.paths||bf||rd,l.fillTo=se(l.fillTo||af),l.pxAlign=+ue(l.pxAlign,A),l.pxRound=ra(l.pxAlign),
l.stroke=se(l.stroke||null),l.fill=se(l.fill||null),l._stroke=l._fill=l._paths=l._focus=null;let h=sf(st(1,l.width),1),m=l.points=Ne({},{size:h,width:st(1,h*.2),stroke:l.stroke,space:h*2,paths:vf,_stroke:null,
_fill:null},l.points);m.show=se(m.show),m.filter=se(m.filter),m.fill=se(m.fill),m.stroke=se(m.stroke),m.paths=se(m.paths),m.pxAlign=l.pxAlign}if(Re){let h=ai(l,u);ke.splice(u,0,h[0]),Vt.splice(u,0,h[1]),
te.values.push(null)}if(Ze){oe.splice(u,0,null);let h=null;qn?u==0&&(h=jr(l,u)):u>0&&(h=jr(l,u)),vt.splice(u,0,h),Yn.splice(u,0,0),Qn.splice(u,0,0)}Ge("addSeries",u)}function nu(l,u){u=u??x.length,l=i==
1?rr(l,u,Xl,ia):rr(l,u,{},sa),x.splice(u,0,l),Jr(x[u],u)}s.addSeries=nu;function su(l){if(x.splice(l,1),Re){te.values.splice(l,1),Vt.splice(l,1);let u=ke.splice(l,1)[0];Gn(null,u.firstChild),u.remove()}
Ze&&(oe.splice(l,1),vt.splice(l,1)[0].remove(),Yn.splice(l,1),Qn.splice(l,1)),Ge("delSeries",l)}s.delSeries=su;let Mn=[!1,!1,!1,!1];function iu(l,u){if(l._show=l.show,l.show){let h=l.side%2,m=C[l.scale];
m==null&&(l.scale=h?x[1].scale:y,m=C[l.scale]);let v=m.time;l.size=se(l.size),l.space=se(l.space),l.rotate=se(l.rotate),mn(l.incrs)&&l.incrs.forEach(E=>{!pn.has(E)&&pn.set(E,wa(E))}),l.incrs=se(l.incrs||
(m.distr==2?Cd:v?U==1?kd:Fd:kn)),l.splits=se(l.splits||(v&&m.distr==1?De:m.distr==3?nr:m.distr==4?Qd:Yd)),l.stroke=se(l.stroke),l.grid.stroke=se(l.grid.stroke),l.ticks.stroke=se(l.ticks.stroke),l.border.
stroke=se(l.border.stroke);let w=l.values;l.values=mn(w)&&!mn(w[0])?se(w):v?mn(w)?ql(B,Kl(w,W)):Bl(w)?Dd(B,w):w||Se:w||qd,l.filter=se(l.filter||(m.distr>=3&&m.log==10?ef:m.distr==3&&m.log==2?tf:ba)),l.
font=ua(l.font),l.labelFont=ua(l.labelFont),l._size=l.size(s,null,u,0),l._space=l._rotate=l._incrs=l._found=l._splits=l._values=null,l._size>0&&(Mn[u]=!0,l._el=Et(Iu,b))}}function Os(l,u,h,m){let[v,w,
E,L]=h,P=u%2,O=0;return P==0&&(L||w)&&(O=u==0&&!v||u==2&&!E?He(Zl.size/3):0),P==1&&(v||E)&&(O=u==1&&!w||u==3&&!L?He(ta.size/2):0),O}let Kr=s.padding=(t.padding||[Os,Os,Os,Os]).map(l=>se(ue(l,Os))),ln=s.
_padding=Kr.map((l,u)=>l(s,u,Mn,0)),Je,ze=null,We=null,di=i==1?x[0].idxs:null,Ct=null,Ns=!1;function qr(l,u){if(e=l??[],s.data=s._data=e,i==2){Je=0;for(let h=1;h<x.length;h++)Je+=e[h][0].length}else{e.
length==0&&(s.data=s._data=e=[[]]),Ct=e[0],Je=Ct.length;let h=e;if(q==2){h=e.slice();let m=h[0]=Array(Je);for(let v=0;v<Je;v++)m[v]=v}s._data=e=h}if(Xn(!0),Ge("setData"),q==2&&(Jn=!0),u!==!1){let h=k;
h.auto(s,Ns)?So():cn(y,h.min,h.max),En=En||j.left>=0,bt=!0,es()}}s.setData=qr;function So(){Ns=!0;let l,u;i==1&&(Je>0?(ze=di[0]=0,We=di[1]=Je-1,l=e[0][ze],u=e[0][We],q==2?(l=ze,u=We):l==u&&(q==3?[l,u]=
ki(l,l,k.log,!1):q==4?[l,u]=ur(l,l,k.log,!1):k.time?u=l+He(86400/U):[l,u]=Li(l,u,dr,!0))):(ze=di[0]=l=null,We=di[1]=u=null)),cn(y,l,u)}let fi,Zn,xo,Eo,To,Mo,Ao,Lo,Co,rt;function Yr(l,u,h,m,v,w){l??=Ll,
h??=hr,m??="butt",v??=Ll,w??="round",l!=fi&&(g.strokeStyle=fi=l),v!=Zn&&(g.fillStyle=Zn=v),u!=xo&&(g.lineWidth=xo=u),w!=To&&(g.lineJoin=To=w),m!=Mo&&(g.lineCap=Mo=m),h!=Eo&&g.setLineDash(Eo=h)}function Qr(l,u,h,m){
u!=Zn&&(g.fillStyle=Zn=u),l!=Ao&&(g.font=Ao=l),h!=Lo&&(g.textAlign=Lo=h),m!=Co&&(g.textBaseline=Co=m)}function Po(l,u,h,m,v=0){if(m.length>0&&l.auto(s,Ns)&&(u==null||u.min==null)){let w=ue(ze,0),E=ue(
We,m.length-1),L=h.min==null?ed(m,w,E,v,l.distr==3):[h.min,h.max];l.min=Rt(l.min,h.min=L[0]),l.max=st(l.max,h.max=L[1])}}let Zr={min:null,max:null};function ou(){for(let m in C){let v=C[m];G[m]==null&&
(v.min==null||G[y]!=null&&v.auto(s,Ns))&&(G[m]=Zr)}for(let m in C){let v=C[m];G[m]==null&&v.from!=null&&G[v.from]!=null&&(G[m]=Zr)}G[y]!=null&&Xn(!0);let l={};for(let m in G){let v=G[m];if(v!=null){let w=l[m]=
ws(C[m],cd);if(v.min!=null)Ne(w,v);else if(m!=y||i==2)if(Je==0&&w.from==null){let E=w.range(s,null,null,m);w.min=E[0],w.max=E[1]}else w.min=ve,w.max=-ve}}if(Je>0){x.forEach((m,v)=>{if(i==1){let w=m.scale,
E=G[w];if(E==null)return;let L=l[w];if(v==0){let P=L.range(s,L.min,L.max,w);L.min=P[0],L.max=P[1],ze=Dt(L.min,e[0]),We=Dt(L.max,e[0]),We-ze>1&&(e[0][ze]<L.min&&ze++,e[0][We]>L.max&&We--),m.min=Ct[ze],
m.max=Ct[We]}else m.show&&m.auto&&Po(L,E,m,e[v],m.sorted);m.idxs[0]=ze,m.idxs[1]=We}else if(v>0&&m.show&&m.auto){let[w,E]=m.facets,L=w.scale,P=E.scale,[O,N]=e[v],I=l[L],Q=l[P];I!=null&&Po(I,G[L],w,O,w.
sorted),Q!=null&&Po(Q,G[P],E,N,E.sorted),m.min=E.min,m.max=E.max}});for(let m in l){let v=l[m],w=G[m];if(v.from==null&&(w==null||w.min==null)){let E=v.range(s,v.min==ve?null:v.min,v.max==-ve?null:v.max,
m);v.min=E[0],v.max=E[1]}}}for(let m in l){let v=l[m];if(v.from!=null){let w=l[v.from];if(w.min==null)v.min=v.max=null;else{let E=v.range(s,w.min,w.max,m);v.min=E[0],v.max=E[1]}}}let u={},h=!1;for(let m in l){
let v=l[m],w=C[m];if(w.min!=v.min||w.max!=v.max){w.min=v.min,w.max=v.max;let E=w.distr;w._min=E==3?nn(w.min):E==4?Jo(w.min,w.asinh):E==100?w.fwd(w.min):w.min,w._max=E==3?nn(w.max):E==4?Jo(w.max,w.asinh):
E==100?w.fwd(w.max):w.max,u[m]=h=!0}}if(h){x.forEach((m,v)=>{i==2?v>0&&u.y&&(m._paths=null):u[m.scale]&&(m._paths=null)});for(let m in u)Jn=!0,Ge("setScale",m);Ze&&j.left>=0&&(En=bt=!0)}for(let m in G)
G[m]=null}function ru(l){let u=tr(ze-1,0,Je-1),h=tr(We+1,0,Je-1);for(;l[u]==null&&u>0;)u--;for(;l[h]==null&&h<Je-1;)h++;return[u,h]}function lu(){if(Je>0){let l=x.some(u=>u._focus)&&rt!=Wt.alpha;l&&(g.
globalAlpha=rt=Wt.alpha),x.forEach((u,h)=>{if(h>0&&u.show&&(Xr(h,!1),Xr(h,!0),u._paths==null)){let m=rt;rt!=u.alpha&&(g.globalAlpha=rt=u.alpha);let v=i==2?[0,e[h][0].length-1]:ru(e[h]);u._paths=u.paths(
s,h,v[0],v[1]),rt!=m&&(g.globalAlpha=rt=m)}}),x.forEach((u,h)=>{if(h>0&&u.show){let m=rt;rt!=u.alpha&&(g.globalAlpha=rt=u.alpha),u._paths!=null&&el(h,!1);{let v=u._paths!=null?u._paths.gaps:null,w=u.points.
show(s,h,ze,We,v),E=u.points.filter(s,h,w,v);(w||E)&&(u.points._paths=u.points.paths(s,h,ze,We,E),el(h,!0))}rt!=m&&(g.globalAlpha=rt=m),Ge("drawSeries",h)}}),l&&(g.globalAlpha=rt=1)}}function Xr(l,u){
let h=u?x[l].points:x[l];h._stroke=h.stroke(s,l),h._fill=h.fill(s,l)}function el(l,u){let h=u?x[l].points:x[l],{stroke:m,fill:v,clip:w,flags:E,_stroke:L=h._stroke,_fill:P=h._fill,_width:O=h.width}=h._paths;
O=we(O*he,3);let N=null,I=O%2/2;u&&P==null&&(P=O>0?"#fff":L);let Q=h.pxAlign==1&&I>0;if(Q&&g.translate(I,I),!u){let de=at-O/2,le=gt-O/2,ne=ot+O,Y=Lt+O;N=new Path2D,N.rect(de,le,ne,Y)}u?ko(L,O,h.dash,h.
cap,P,m,v,E,w):au(l,L,O,h.dash,h.cap,P,m,v,E,N,w),Q&&g.translate(-I,-I)}function au(l,u,h,m,v,w,E,L,P,O,N){let I=!1;P!=0&&M.forEach((Q,de)=>{if(Q.series[0]==l){let le=x[Q.series[1]],ne=e[Q.series[1]],
Y=(le._paths||qs).band;mn(Y)&&(Y=Q.dir==1?Y[0]:Y[1]);let J,Me=null;le.show&&Y&&nd(ne,ze,We)?(Me=Q.fill(s,de)||w,J=le._paths.clip):Y=null,ko(u,h,m,v,Me,E,L,P,O,N,J,Y),I=!0}}),I||ko(u,h,m,v,w,E,L,P,O,N)}
let tl=ys|ir;function ko(l,u,h,m,v,w,E,L,P,O,N,I){Yr(l,u,h,m,v),(P||O||I)&&(g.save(),P&&g.clip(P),O&&g.clip(O)),I?(L&tl)==tl?(g.clip(I),N&&g.clip(N),mi(v,E),hi(l,w,u)):L&ir?(mi(v,E),g.clip(I),hi(l,w,u)):
L&ys&&(g.save(),g.clip(I),N&&g.clip(N),mi(v,E),g.restore(),hi(l,w,u)):(mi(v,E),hi(l,w,u)),(P||O||I)&&g.restore()}function hi(l,u,h){h>0&&(u instanceof Map?u.forEach((m,v)=>{g.strokeStyle=fi=v,g.stroke(
m)}):u!=null&&l&&g.stroke(u))}function mi(l,u){u instanceof Map?u.forEach((h,m)=>{g.fillStyle=Zn=m,g.fill(h)}):u!=null&&l&&g.fill(u)}function cu(l,u,h,m){let v=_[l],w;if(m<=0)w=[0,0];else{let E=v._space=
v.space(s,l,u,h,m),L=v._incrs=v.incrs(s,l,u,h,m,E);w=Tf(u,h,L,m,E)}return v._found=w}function $o(l,u,h,m,v,w,E,L,P,O){let N=E%2/2;A==1&&g.translate(N,N),Yr(L,E,P,O,L),g.beginPath();let I,Q,de,le,ne=v+
(m==0||m==3?-w:w);h==0?(Q=v,le=ne):(I=v,de=ne);for(let Y=0;Y<l.length;Y++)u[Y]!=null&&(h==0?I=de=l[Y]:Q=le=l[Y],g.moveTo(I,Q),g.lineTo(de,le));g.stroke(),A==1&&g.translate(-N,-N)}function uu(l){let u=!0;
return _.forEach((h,m)=>{if(!h.show)return;let v=C[h.scale];if(v.min==null){h._show&&(u=!1,h._show=!1,Xn(!1));return}else h._show||(u=!1,h._show=!0,Xn(!1));let w=h.side,E=w%2,{min:L,max:P}=v,[O,N]=cu(
m,L,P,E==0?X:R);if(N==0)return;let I=v.distr==2,Q=h._splits=h.splits(s,m,L,P,O,N,I),de=v.distr==2?Q.map(J=>Ct[J]):Q,le=v.distr==2?Ct[Q[1]]-Ct[Q[0]]:O,ne=h._values=h.values(s,h.filter(s,de,m,N,le),m,N,
le);h._rotate=w==2?h.rotate(s,ne,m,N):0;let Y=h._size;h._size=Tt(h.size(s,ne,m,l)),Y!=null&&h._size!=Y&&(u=!1)}),u}function du(l){let u=!0;return Kr.forEach((h,m)=>{let v=h(s,m,Mn,l);v!=ln[m]&&(u=!1),
ln[m]=v}),u}function fu(){for(let l=0;l<_.length;l++){let u=_[l];if(!u.show||!u._show)continue;let h=u.side,m=h%2,v,w,E=u.stroke(s,l),L=h==0||h==3?-1:1,[P,O]=u._found;if(u.label!=null){let tt=u.labelGap*
L,dt=He((u._lpos+tt)*he);Qr(u.labelFont[0],E,"center",h==2?"top":Al),g.save(),m==1?(v=w=0,g.translate(dt,He(gt+Lt/2)),g.rotate((h==3?-Mi:Mi)/2)):(v=He(at+ot/2),w=dt);let Cn=pa(u.label)?u.label(s,l,P,O):
u.label;g.fillText(Cn,v,w),g.restore()}if(O==0)continue;let N=C[u.scale],I=m==0?ot:Lt,Q=m==0?at:gt,de=u._splits,le=N.distr==2?de.map(tt=>Ct[tt]):de,ne=N.distr==2?Ct[de[1]]-Ct[de[0]]:P,Y=u.ticks,J=u.border,
Me=Y.show?Y.size:0,$e=He(Me*he),je=He((u.alignTo==2?u._size-Me-u.gap:u.gap)*he),ge=u._rotate*-Mi/180,_e=F(u._pos*he),ct=($e+je)*L,et=_e+ct;w=m==0?et:0,v=m==1?et:0;let wt=u.font[0],Pt=u.align==1?ms:u.align==
2?Bo:ge>0?ms:ge<0?Bo:m==0?"center":h==3?Bo:ms,Gt=ge||m==1?"middle":h==2?"top":Al;Qr(wt,E,Pt,Gt);let ut=u.font[1]*u.lineGap,yt=de.map(tt=>F(a(tt,N,I,Q))),kt=u._values;for(let tt=0;tt<kt.length;tt++){let dt=kt[tt];
if(dt!=null){m==0?v=yt[tt]:w=yt[tt],dt=""+dt;let Cn=dt.indexOf(`
`)==-1?[dt]:dt.split(/\n/gm);for(let nt=0;nt<Cn.length;nt++){let yl=Cn[nt];ge?(g.save(),g.translate(v,w+nt*ut),g.rotate(ge),g.fillText(yl,0,0),g.restore()):g.fillText(yl,v,w+nt*ut)}}}Y.show&&$o(yt,Y.filter(
s,le,l,O,ne),m,h,_e,$e,we(Y.width*he,3),Y.stroke(s,l),Y.dash,Y.cap);let jt=u.grid;jt.show&&$o(yt,jt.filter(s,le,l,O,ne),m,m==0?2:1,m==0?gt:at,m==0?Lt:ot,we(jt.width*he,3),jt.stroke(s,l),jt.dash,jt.cap),
J.show&&$o([_e],[1],m==0?1:0,m==0?1:2,m==1?gt:at,m==1?Lt:ot,we(J.width*he,3),J.stroke(s,l),J.dash,J.cap)}Ge("drawAxes")}function Xn(l){x.forEach((u,h)=>{h>0&&(u._paths=null,l&&(i==1?(u.min=null,u.max=
null):u.facets.forEach(m=>{m.min=null,m.max=null})))})}let pi=!1,_o=!1,Ds=[];function hu(){_o=!1;for(let l=0;l<Ds.length;l++)Ge(...Ds[l]);Ds.length=0}function es(){pi||(gd(nl),pi=!0)}function mu(l,u=!1){
pi=!0,_o=u,l(s),nl(),u&&Ds.length>0&&queueMicrotask(hu)}s.batch=mu;function nl(){if(wo&&(ou(),wo=!1),Jn&&(Zc(),Jn=!1),ci){if(Le(S,ms,xe),Le(S,"top",Ie),Le(S,Gs,X),Le(S,js,R),Le(T,ms,xe),Le(T,"top",Ie),
Le(T,Gs,X),Le(T,js,R),Le(b,Gs,Qt),Le(b,js,yn),p.width=He(Qt*he),p.height=He(yn*he),_.forEach(({_el:l,_show:u,_size:h,_pos:m,side:v})=>{if(l!=null)if(u){let w=v===3||v===0?h:0,E=v%2==1;Le(l,E?"left":"t\
op",m-w),Le(l,E?"width":"height",h),Le(l,E?"top":"left",E?Ie:xe),Le(l,E?"height":"width",E?R:X),Xo(l,$n)}else ft(l,$n)}),fi=Zn=xo=To=Mo=Ao=Lo=Co=Eo=null,rt=1,Hs(!0),xe!=jn||Ie!=Sn||X!=zt||R!=xn){Xn(!1);
let l=X/zt,u=R/xn;if(Ze&&!En&&j.left>=0){j.left*=l,j.top*=u,ts&&Kt(ts,He(j.left),0,X,R),ns&&Kt(ns,0,He(j.top),X,R);for(let h=0;h<vt.length;h++){let m=vt[h];m!=null&&(Yn[h]*=l,Qn[h]*=u,Kt(m,Tt(Yn[h]),Tt(
Qn[h]),X,R))}}if(Te.show&&!ui&&Te.left>=0&&Te.width>0){Te.left*=l,Te.width*=l,Te.top*=u,Te.height*=u;for(let h in Io)Le(os,h,Te[h])}jn=xe,Sn=Ie,zt=X,xn=R}Ge("setSize"),ci=!1}Qt>0&&yn>0&&(g.clearRect(0,
0,p.width,p.height),Ge("drawClear"),D.forEach(l=>l()),Ge("draw")),Te.show&&ui&&(gi(Te),ui=!1),Ze&&En&&(Ln(null,!0,!1),En=!1),te.show&&te.live&&bt&&(Do(),bt=!1),c||(c=!0,s.status=1,Ge("ready")),Ns=!1,pi=
!1}s.redraw=(l,u)=>{Jn=u||!1,l!==!1?cn(y,k.min,k.max):es()};function Fo(l,u){let h=C[l];if(h.from==null){if(Je==0){let m=h.range(s,u.min,u.max,l);u.min=m[0],u.max=m[1]}if(u.min>u.max){let m=u.min;u.min=
u.max,u.max=m}if(Je>1&&u.min!=null&&u.max!=null&&u.max-u.min<1e-16)return;l==y&&h.distr==2&&Je>0&&(u.min=Dt(u.min,e[0]),u.max=Dt(u.max,e[0]),u.min==u.max&&u.max++),G[l]=u,wo=!0,es()}}s.setScale=Fo;let Oo,
No,ts,ns,sl,il,ss,is,ol,rl,Ee,Pe,an=!1,Ke=j.drag,Ue=Ke.x,Be=Ke.y;Ze&&(j.x&&(Oo=Et(Vu,T)),j.y&&(No=Et(zu,T)),k.ori==0?(ts=Oo,ns=No):(ts=No,ns=Oo),Ee=j.left,Pe=j.top);let Te=s.select=Ne({show:!0,over:!0,
left:0,width:0,top:0,height:0},t.select),os=Te.show?Et(Hu,Te.over?T:S):null;function gi(l,u){if(Te.show){for(let h in l)Te[h]=l[h],h in Io&&Le(os,h,l[h]);u!==!1&&Ge("setSelect")}}s.setSelect=gi;function pu(l){
if(x[l].show)Re&&Xo(ke[l],$n);else if(Re&&ft(ke[l],$n),Ze){let h=qn?vt[0]:vt[l];h!=null&&Kt(h,-10,-10,X,R)}}function cn(l,u,h){Fo(l,{min:u,max:h})}function Ut(l,u,h,m){u.focus!=null&&yu(l),u.show!=null&&
x.forEach((v,w)=>{w>0&&(l==w||l==null)&&(v.show=u.show,pu(w),i==2?(cn(v.facets[0].scale,null,null),cn(v.facets[1].scale,null,null)):cn(v.scale,null,null),es())}),h!==!1&&Ge("setSeries",l,u),m&&Vs("set\
Series",s,l,u)}s.setSeries=Ut;function gu(l,u){Ne(M[l],u)}function bu(l,u){l.fill=se(l.fill||null),l.dir=ue(l.dir,-1),u=u??M.length,M.splice(u,0,l)}function vu(l){l==null?M.length=0:M.splice(l,1)}s.addBand=
bu,s.setBand=gu,s.delBand=vu;function wu(l,u){x[l].alpha=u,Ze&&vt[l]!=null&&(vt[l].style.opacity=u),Re&&ke[l]&&(ke[l].style.opacity=u)}let Zt,un,An,rs={focus:!0};function yu(l){if(l!=An){let u=l==null,
h=Wt.alpha!=1;x.forEach((m,v)=>{if(i==1||v>0){let w=u||v==0||v==l;m._focus=u?null:w,h&&wu(v,w?1:Wt.alpha)}}),An=l,h&&es()}}Re&&Kn&&Xe(kl,me,l=>{j._lock||(Tn(l),An!=null&&Ut(null,rs,!0,Oe.setSeries))});
function Bt(l,u,h){let m=C[u];h&&(l=l/he-(m.ori==1?Ie:xe));let v=X;m.ori==1&&(v=R,l=v-l),m.dir==-1&&(l=v-l);let w=m._min,E=m._max,L=l/v,P=w+(E-w)*L,O=m.distr;return O==3?bs(10,P):O==4?id(P,m.asinh):O==
100?m.bwd(P):P}function Su(l,u){let h=Bt(l,y,u);return Dt(h,e[0],ze,We)}s.valToIdx=l=>Dt(l,e[0]),s.posToIdx=Su,s.posToVal=Bt,s.valToPos=(l,u,h)=>C[u].ori==0?o(l,C[u],h?ot:X,h?at:0):r(l,C[u],h?Lt:R,h?gt:
0),s.setCursor=(l,u,h)=>{Ee=l.left,Pe=l.top,Ln(null,u,h)};function ll(l,u){Le(os,ms,Te.left=l),Le(os,Gs,Te.width=u)}function al(l,u){Le(os,"top",Te.top=l),Le(os,js,Te.height=u)}let Rs=k.ori==0?ll:al,Is=k.
ori==1?ll:al;function xu(){if(Re&&te.live)for(let l=i==2?1:0;l<x.length;l++){if(l==0&&pt)continue;let u=te.values[l],h=0;for(let m in u)Vt[l][h++].firstChild.nodeValue=u[m]}}function Do(l,u){if(l!=null&&
(l.idxs?l.idxs.forEach((h,m)=>{oe[m]=h}):ad(l.idx)||oe.fill(l.idx),te.idx=oe[0]),Re&&te.live){for(let h=0;h<x.length;h++)(h>0||i==1&&!pt)&&Eu(h,oe[h]);xu()}bt=!1,u!==!1&&Ge("setLegend")}s.setLegend=Do;
function Eu(l,u){let h=x[l],m=l==0&&q==2?Ct:e[l],v;pt?v=h.values(s,l,u)??rn:(v=h.value(s,u==null?null:m[u],l,u),v=v==null?rn:{_:v}),te.values[l]=v}function Ln(l,u,h){ol=Ee,rl=Pe,[Ee,Pe]=j.move(s,Ee,Pe),
j.left=Ee,j.top=Pe,Ze&&(ts&&Kt(ts,He(Ee),0,X,R),ns&&Kt(ns,0,He(Pe),X,R));let m,v=ze>We;Zt=ve,un=null;let w=k.ori==0?X:R,E=k.ori==1?X:R;if(Ee<0||Je==0||v){m=j.idx=null;for(let L=0;L<x.length;L++){let P=vt[L];
P!=null&&Kt(P,-10,-10,X,R)}Kn&&Ut(null,rs,!0,l==null&&Oe.setSeries),te.live&&(oe.fill(m),bt=!0)}else{let L,P,O;i==1&&(L=k.ori==0?Ee:Pe,P=Bt(L,y),m=j.idx=Dt(P,e[0],ze,We),O=z(e[0][m],k,w,0));let N=-10,
I=-10,Q=0,de=0,le=!0,ne="",Y="";for(let J=i==2?1:0;J<x.length;J++){let Me=x[J],$e=oe[J],je=$e==null?null:i==1?e[J][$e]:e[J][1][$e],ge=j.dataIdx(s,J,m,P),_e=ge==null?null:i==1?e[J][ge]:e[J][1][ge];if(bt=
bt||_e!=je||ge!=$e,oe[J]=ge,J>0&&Me.show){let ct=ge==null?-10:ge==m?O:z(i==1?e[0][ge]:e[J][0][ge],k,w,0),et=_e==null?-10:K(_e,i==1?C[Me.scale]:C[Me.facets[1].scale],E,0);if(Kn&&_e!=null){let wt=k.ori==
1?Ee:Pe,Pt=Ve(Wt.dist(s,J,ge,et,wt));if(Pt<Zt){let Gt=Wt.bias;if(Gt!=0){let ut=Bt(wt,Me.scale),yt=_e>=0?1:-1,kt=ut>=0?1:-1;kt==yt&&(kt==1?Gt==1?_e>=ut:_e<=ut:Gt==1?_e<=ut:_e>=ut)&&(Zt=Pt,un=J)}else Zt=
Pt,un=J}}if(bt||qn){let wt,Pt;k.ori==0?(wt=ct,Pt=et):(wt=et,Pt=ct);let Gt,ut,yt,kt,jt,tt,dt=!0,Cn=Ye.bbox;if(Cn!=null){dt=!1;let nt=Cn(s,J);yt=nt.left,kt=nt.top,Gt=nt.width,ut=nt.height}else yt=wt,kt=
Pt,Gt=ut=Ye.size(s,J);if(tt=Ye.fill(s,J),jt=Ye.stroke(s,J),qn)J==un&&Zt<=Wt.prox&&(N=yt,I=kt,Q=Gt,de=ut,le=dt,ne=tt,Y=jt);else{let nt=vt[J];nt!=null&&(Yn[J]=yt,Qn[J]=kt,Rl(nt,Gt,ut,dt),Nl(nt,tt,jt),Kt(
nt,Tt(yt),Tt(kt),X,R))}}}}if(qn){let J=Wt.prox,Me=An==null?Zt<=J:Zt>J||un!=An;if(bt||Me){let $e=vt[0];$e!=null&&(Yn[0]=N,Qn[0]=I,Rl($e,Q,de,le),Nl($e,ne,Y),Kt($e,Tt(N),Tt(I),X,R))}}}if(Te.show&&an)if(l!=
null){let[L,P]=Oe.scales,[O,N]=Oe.match,[I,Q]=l.cursor.sync.scales,de=l.cursor.drag;if(Ue=de._x,Be=de._y,Ue||Be){let{left:le,top:ne,width:Y,height:J}=l.select,Me=l.scales[I].ori,$e=l.posToVal,je,ge,_e,
ct,et,wt=L!=null&&O(L,I),Pt=P!=null&&N(P,Q);wt&&Ue?(Me==0?(je=le,ge=Y):(je=ne,ge=J),_e=C[L],ct=z($e(je,I),_e,w,0),et=z($e(je+ge,I),_e,w,0),Rs(Rt(ct,et),Ve(et-ct))):Rs(0,w),Pt&&Be?(Me==1?(je=le,ge=Y):(je=
ne,ge=J),_e=C[P],ct=K($e(je,Q),_e,E,0),et=K($e(je+ge,Q),_e,E,0),Is(Rt(ct,et),Ve(et-ct))):Is(0,E)}else Ho()}else{let L=Ve(ol-sl),P=Ve(rl-il);if(k.ori==1){let Q=L;L=P,P=Q}Ue=Ke.x&&L>=Ke.dist,Be=Ke.y&&P>=
Ke.dist;let O=Ke.uni;O!=null?Ue&&Be&&(Ue=L>=O,Be=P>=O,!Ue&&!Be&&(P>L?Be=!0:Ue=!0)):Ke.x&&Ke.y&&(Ue||Be)&&(Ue=Be=!0);let N,I;Ue&&(k.ori==0?(N=ss,I=Ee):(N=is,I=Pe),Rs(Rt(N,I),Ve(I-N)),Be||Is(0,E)),Be&&(k.
ori==1?(N=ss,I=Ee):(N=is,I=Pe),Is(Rt(N,I),Ve(I-N)),Ue||Rs(0,w)),!Ue&&!Be&&(Rs(0,0),Is(0,0))}if(Ke._x=Ue,Ke._y=Be,l==null){if(h){if(wl!=null){let[L,P]=Oe.scales;Oe.values[0]=L!=null?Bt(k.ori==0?Ee:Pe,L):
null,Oe.values[1]=P!=null?Bt(k.ori==1?Ee:Pe,P):null}Vs(Go,s,Ee,Pe,X,R,m)}if(Kn){let L=h&&Oe.setSeries,P=Wt.prox;An==null?Zt<=P&&Ut(un,rs,!0,L):Zt>P?Ut(null,rs,!0,L):un!=An&&Ut(un,rs,!0,L)}}bt&&(te.idx=
m,Do()),u!==!1&&Ge("setCursor")}let dn=null;Object.defineProperty(s,"rect",{get(){return dn==null&&Hs(!1),dn}});function Hs(l=!1){l?dn=null:(dn=T.getBoundingClientRect(),Ge("syncRect",dn))}function cl(l,u,h,m,v,w,E){
j._lock||an&&l!=null&&l.movementX==0&&l.movementY==0||(Ro(l,u,h,m,v,w,E,!1,l!=null),l!=null?Ln(null,!0,!0):Ln(u,!0,!1))}function Ro(l,u,h,m,v,w,E,L,P){if(dn==null&&Hs(!1),Tn(l),l!=null)h=l.clientX-dn.
left,m=l.clientY-dn.top;else{if(h<0||m<0){Ee=-10,Pe=-10;return}let[O,N]=Oe.scales,I=u.cursor.sync,[Q,de]=I.values,[le,ne]=I.scales,[Y,J]=Oe.match,Me=u.axes[0].side%2==1,$e=k.ori==0?X:R,je=k.ori==1?X:R,
ge=Me?w:v,_e=Me?v:w,ct=Me?m:h,et=Me?h:m;if(le!=null?h=Y(O,le)?a(Q,C[O],$e,0):-10:h=$e*(ct/ge),ne!=null?m=J(N,ne)?a(de,C[N],je,0):-10:m=je*(et/_e),k.ori==1){let wt=h;h=m,m=wt}}P&&(u==null||u.cursor.event.
type==Go)&&((h<=1||h>=X-1)&&(h=Pn(h,X)),(m<=1||m>=R-1)&&(m=Pn(m,R))),L?(sl=h,il=m,[ss,is]=j.move(s,h,m)):(Ee=h,Pe=m)}let Io={width:0,height:0,left:0,top:0};function Ho(){gi(Io,!1)}let ul,dl,fl,hl;function ml(l,u,h,m,v,w,E){
an=!0,Ue=Be=Ke._x=Ke._y=!1,Ro(l,u,h,m,v,w,E,!0,!1),l!=null&&(Xe(jo,Qo,pl,!1),Vs(Cl,s,ss,is,X,R,null));let{left:L,top:P,width:O,height:N}=Te;ul=L,dl=P,fl=O,hl=N}function pl(l,u,h,m,v,w,E){an=Ke._x=Ke._y=
!1,Ro(l,u,h,m,v,w,E,!1,!0);let{left:L,top:P,width:O,height:N}=Te,I=O>0||N>0,Q=ul!=L||dl!=P||fl!=O||hl!=N;if(I&&Q&&gi(Te),Ke.setScale&&I&&Q){let de=L,le=O,ne=P,Y=N;if(k.ori==1&&(de=P,le=N,ne=L,Y=O),Ue&&
cn(y,Bt(de,y),Bt(de+le,y)),Be)for(let J in C){let Me=C[J];J!=y&&Me.from==null&&Me.min!=ve&&cn(J,Bt(ne+Y,J),Bt(ne,J))}Ho()}else j.lock&&(j._lock=!j._lock,Ln(u,!0,l!=null));l!=null&&(Gn(jo,Qo),Vs(jo,s,Ee,
Pe,X,R,null))}function Tu(l,u,h,m,v,w,E){if(j._lock)return;Tn(l);let L=an;if(an){let P=!0,O=!0,N=10,I,Q;k.ori==0?(I=Ue,Q=Be):(I=Be,Q=Ue),I&&Q&&(P=Ee<=N||Ee>=X-N,O=Pe<=N||Pe>=R-N),I&&P&&(Ee=Ee<ss?0:X),
Q&&O&&(Pe=Pe<is?0:R),Ln(null,!0,!0),an=!1}Ee=-10,Pe=-10,oe.fill(null),Ln(null,!0,!0),L&&(an=L)}function gl(l,u,h,m,v,w,E){j._lock||(Tn(l),So(),Ho(),l!=null&&Vs($l,s,Ee,Pe,X,R,null))}function bl(){_.forEach(
Mf),yo(s.width,s.height,!0)}_n(Ai,gs,bl);let ls={};ls.mousedown=ml,ls.mousemove=cl,ls.mouseup=pl,ls.dblclick=gl,ls.setSeries=(l,u,h,m)=>{let v=Oe.match[2];h=v(s,u,h),h!=-1&&Ut(h,m,!0,!1)},Ze&&(Xe(Cl,T,
ml),Xe(Go,T,cl),Xe(Pl,T,l=>{Tn(l),Hs(!1)}),Xe(kl,T,Tu),Xe($l,T,gl),or.add(s),s.syncRect=Hs);let bi=s.hooks=t.hooks||{};function Ge(l,u,h){_o?Ds.push([l,u,h]):l in bi&&bi[l].forEach(m=>{m.call(null,s,u,
h)})}(t.plugins||[]).forEach(l=>{for(let u in l.hooks)bi[u]=(bi[u]||[]).concat(l.hooks[u])});let vl=(l,u,h)=>h,Oe=Ne({key:null,setSeries:!1,filters:{pub:Wl,sub:Wl},scales:[y,x[1]?x[1].scale:null],match:[
Ul,Ul,vl],values:[null,null]},j.sync);Oe.match.length==2&&Oe.match.push(vl),j.sync=Oe;let wl=Oe.key,Vo=Ha(wl);function Vs(l,u,h,m,v,w,E){Oe.filters.pub(l,u,h,m,v,w,E)&&Vo.pub(l,u,h,m,v,w,E)}Vo.sub(s);
function Mu(l,u,h,m,v,w,E){Oe.filters.sub(l,u,h,m,v,w,E)&&ls[l](null,u,h,m,v,w,E)}s.pub=Mu;function Au(){Vo.unsub(s),or.delete(s),wn.clear(),er(Ai,gs,bl),d.remove(),me?.remove(),Ge("destroy")}s.destroy=
Au;function zo(){Ge("init",t,e),qr(e||t.data,!1),G[y]?Fo(y,G[y]):So(),ui=Te.show&&(Te.width>0||Te.height>0),En=bt=!0,yo(t.width,t.height)}return x.forEach(Jr),_.forEach(iu),n?n instanceof HTMLElement?
(n.appendChild(d),zo()):n(s,zo):zo(),s}be.assign=Ne;be.fmtNum=fr;be.rangeNum=Li;be.rangeLog=ki;be.rangeAsinh=ur;be.orient=On;be.pxRatio=he;be.join=pd;be.fmtDate=mr,be.tzDate=Ad;be.sync=Ha;{be.addGap=cf,
be.clipGaps=Fi;let t=be.paths={points:Ga};t.linear=Ja,t.stepped=ff,t.bars=hf,t.spline=pf}var Nn='12px system-ui, "Liberation Sans", sans-serif',Ri=document.documentElement;function ye(t){return getComputedStyle(Ri).getPropertyValue(`--${t}`)}function Sr(t){Ri=document.body.appendChild(f("\
div",{class:"light"}));try{t()}finally{Ri.remove(),Ri=document.documentElement}}var Qs=class t{constructor(e){this.plot=e;this.context=e.ctx,this.outerWidth=e.width,this.width=e.bbox.width/be.pxRatio,
this.height=e.bbox.height/be.pxRatio}plot;context;width;height;outerWidth;static with(e,n){let{ctx:s,bbox:i}=e;s.save(),s.transform(be.pxRatio,0,0,be.pxRatio,i.left,i.top),s.font=Nn,s.textBaseline="mi\
ddle",n(new t(e)),s.restore()}x(e){return this.plot.valToPos(e,"x")}y(e){return this.plot.valToPos(e,"y")}line(e,n,s=1,i=[]){let{context:o}=this;o.strokeStyle=n,o.lineWidth=s,o.setLineDash(i),o.beginPath();
for(let[r,a]of e)o.lineTo(r,a);o.stroke()}vertical(e,n,s,i,o=[]){let r=[n,s].map(a=>[e,a]);this.line(r,i,1,o)}horizontal(e,n,s,i,o=[]){let r=[n,s].map(a=>[a,e]);this.line(r,i,1,o)}text(e,[n,s],i,o,r=1/0){
let{context:a}=this,c=[...e].slice(0,100),d=e;for(;a.measureText(d).width>r&&c.pop();)d=`${c.join("")}\u2026`;a.textAlign=i,a.fillStyle=o,a.fillText(d,n,s)}};function gn(t,e,n,...s){let i=fe("Save",n);return i.className="quiet",i.ariaLabel=`Save as a figure: ${e}`,f("figcaption",{},f("span",{},t),...s,i)}function xr(t,{paint:e,dash:n}){return t.style.stroke=
`var(--${e})`,t.setAttribute("stroke-dasharray",n.join(" ")||"none"),t}function Er(t){let e=xr(ce("line",{x1:0,x2:26,y1:4,y2:4,"stroke-width":2}),t);return ce("svg",{width:26,height:8,"aria-hidden":"t\
rue"},e)}function Vi(t){return t.map(e=>f("li",{},Er(e),e.label))}var qe=12,Ii=24,Hi=18,It=3;function Qa(t,e,n,s){let i=f("canvas");Sr(()=>{let o=s(),[r,a]=[o.width/It,o.height/It],c=qe+Ii+a;i.width=It*
(r+2*qe),i.height=It*(c+(n.length?Hi:0)+qe);let d=i.getContext("2d");d.fillStyle=ye("paper"),d.fillRect(0,0,i.width,i.height),d.scale(It,It),d.drawImage(o,qe,qe+Ii,r,a),d.fillStyle=ye("ink"),d.textBaseline=
"middle",d.font=`600 ${Nn.replace("12px","14px")}`,d.fillText(e,qe,qe+8),d.font=Nn,d.lineWidth=2,n.forEach(({label:p,paint:g,dash:b},S)=>{let[T,A]=[qe+60+110*S,c+Hi/2];d.strokeStyle=ye(g),d.setLineDash(
b),d.stroke(new Path2D(`M${T} ${A}h26`)),d.fillText(p,T+32,A)})}),i.toBlob(o=>o&&Ot(o,`${t} ${e}`,".png"))}var Af=["stroke-width","opacity","font-size","font-family","font-weight","text-anchor","domin\
ant-baseline"];function Lf(t){let e=f("canvas").getContext("2d",{willReadFrequently:!0}),n=o=>o==="none"?o:(e.fillStyle=o,e.fillRect(0,0,1,1),`rgb(${e.getImageData(0,0,1,1).data.slice(0,3).join()})`),
s=t.cloneNode(!0),i=t.querySelectorAll("*");return t.classList.add("light"),s.querySelectorAll("*").forEach((o,r)=>{let a=getComputedStyle(i[r]);for(let c of["style","class"])o.removeAttribute(c);for(let c of Af)
o.setAttribute(c,a.getPropertyValue(c));for(let c of["fill","stroke"])o.setAttribute(c,n(a.getPropertyValue(c)))}),t.classList.remove("light"),s}function Ts(t,e,n,s=[]){let[i=0,o=0]=["width","height"].
map(g=>Number(n.getAttribute(g))),r=qe+Ii+o,a={width:Math.max(i,9*e.length)+2*qe,height:r+Hi*s.length+qe},c=Lf(n);c.setAttribute("x",`${qe}`),c.setAttribute("y",`${qe+Ii}`),c.setAttribute("overflow","\
visible");let d=ce("svg",{...a,"font-family":"sans-serif","font-size":12},ce("rect",{...a,fill:"white"}),ce("text",{x:qe,y:qe+12,"font-size":14,"font-weight":600},e),c);Sr(()=>{s.forEach(({label:g,paint:b,
dash:S},T)=>{let A=r+(T+.5)*Hi,F={stroke:ye(b),"stroke-width":2,"stroke-dasharray":S.join(" ")||"none"};d.append(ce("path",{d:`M${qe} ${A}h26`,...F}),ce("text",{x:qe+32,y:A+4},g))})});let p=new XMLSerializer().
serializeToString(d);Ot(new Blob([p],{type:"image/svg+xml"}),`${t} ${e}`,".svg")}function zi(t,e){let{point:n,responseNames:s}=t,i=n.relaxation==="RELAXATION_FITTED"?e:1,o=(d,p)=>d.map((g,b)=>i*g+(1-i)*(p[b]??0)),r=o(n.coefficients,n.relaxedCoefficients),a=n.support.map((d,p)=>{let g=r.
slice(p*s.length,(p+1)*s.length),b=t.featureScales[p]??1,S=b*Math.hypot(...g);return{feature:d,name:t.featureNames[p]??"",coefficients:g,scale:b,strength:S}});a.sort((d,p)=>p.strength-d.strength);let c=o(
n.intercept,n.relaxedIntercept);return{point:n,gamma:i,responseNames:s,intercept:c,selected:a}}var Za=500,Cf=6e4,bn=class{constructor(e,n){this.kind=e;this.firstPage=n}kind;firstPage;items=[];reloaded=-1/0;forget(){this.reloaded=-1/0}async refresh(e){let n=performance.now()-this.reloaded>Cf;n&&
(this.reloaded=performance.now());let s=[];for(let i="",o=n?Za:this.firstPage;;o=Za){let r=`v1/${this.kind}?pageSize=${o}&pageToken=${i}`,a=await Fe(r,e);s.push(...a[this.kind]??[]),i=a.nextPageToken;
let c=i&&!n?this.items.findIndex(({id:d})=>d===s.at(-1)?.id):-1;if(!(i&&c<0)){this.items=c<0?s:s.concat(this.items.slice(c+1));return}}}};function it(t){return t.state!=="FIT_STATE_QUEUED"&&t.state!=="FIT_STATE_RUNNING"}function Wi(t){let{id:e,name:n,datasetId:s,family:i,createTime:o,points:r}=t;return{id:e,name:n,datasetId:s,family:i,createTime:o,
state:"FIT_STATE_SUCCEEDED",tolerance:1e-6,...{plannedPoints:r,solvedPoints:r,plannedFolds:0,solvedFolds:0},model:t,recordless:!0}}function Ui(t,e){return Ae(t.recordless?"models":"fits",t.id,e)}function Ms(t){
return`#/${t.recordless?"models":"fits"}/${encodeURIComponent(t.id)}`}function Bi(t){return Qe(Ae(t.model?"models":"fits",t.id),{method:"DELETE"})}function Gi(t){let e=t.recordless&&!t.datasetId?"impo\
rted":St(t.state);return f("span",{class:`state ${e}`},e)}function Pf(t){if(t.state==="FIT_STATE_SUCCEEDED"){let n=t.plannedFolds>0?`, ${ae(t.plannedFolds,"fold")}`:"";return ae(t.solvedPoints,"point")+
n}let e=t.plannedFolds>0?`, ${t.solvedFolds} of ${t.plannedFolds} folds`:"";return`${re(t.solvedPoints)} of ${ae(t.plannedPoints,"point")}${e}`}function ji(t){let e=f("span",{class:"progress"},Pf(t));
if(it(t))return e;let s={value:t.solvedFolds>0?1+t.solvedFolds:t.solvedPoints/t.plannedPoints,max:1+t.plannedFolds,"aria-label":"Progress"};return e.prepend(f("progress",s)),e}var kf=100,Xa=25,ec=3,Ji=class{constructor(e){this.signal=e}signal;fits=new bn("fits",Xa);models=new bn("models",ec);datasets=new bn("datasets",ec);scores=new Map;entries(){let e=new Map(this.datasets.
items.map(i=>[i.id,i])),n=new Set(this.fits.items.map(({id:i})=>i)),s=this.models.items.filter(({id:i})=>!n.has(i)).map(Wi);return[...this.fits.items,...s].map(i=>({...i,dataset:e.get(i.datasetId),score:this.
scores.get(i.id)})).sort((i,o)=>Date.parse(o.createTime)-Date.parse(i.createTime))}forget(){for(let e of[this.fits,this.models,this.datasets])e.forget()}async refresh(e){let{fits:n,models:s,datasets:i,
signal:o}=this;await Promise.all([s.refresh(o),i.refresh(o)]),await n.refresh(o);for(let{id:r}of e){let a=n.items.findIndex(p=>p.id===r),c=n.items[a];if(!c||a<Xa||it(c))continue;let d=await fn(Ae("fit\
s",r),o);n.items.splice(a,1,...d?[d]:[])}}async score(e){let s=e.filter(({id:o,model:r})=>r?.lambdaMin!==void 0&&!this.scores.has(o)).slice(0,kf).map(({id:o})=>o);if(s.length===0)return!1;let i=await Tr(
s,this.signal);for(let o of s)this.scores.set(o,i.get(o));return!0}};async function Tr(t,e){let{scores:n}=await Fe(`v1/models:batchGetScores?models=${t}`,e);return new Map(n.map(s=>[s.modelId,s]))}var tc=[["MEASURE_DEVIANCE","deviance"],["MEASURE_MISCLASSIFICATION","misclassification"],["MEASURE_MSE","mean squared error"],["MEASURE_MAE","mean absolute error"]];function vn(t){return new Map(tc).
get(t)??"error"}var on=[{name:"family",flag:"--family",label:"The responses are",kind:"choice",common:!0,choices:[["","detected"],["FAMILY_GAUSSIAN","amounts (gaussian)"],["FAMILY_MULTINOMIAL","classe\
s (multinomial)"]]},{name:"folds",flag:"--cv",label:"Cross-validation folds",kind:"whole",common:!0,ofFolds:!0,placeholder:"none",hint:"To choose \u03BB. Empty for none."},{name:"alpha",flag:"--alpha",
label:"Mixing \u03B1",kind:"number",usual:"1",common:!0,hint:"From 0 (ridge) to 1 (lasso)."},{name:"measure",flag:"--measure",label:"Held-out error",kind:"choice",usual:"MEASURE_DEVIANCE",ofFolds:!0,choices:tc},
{name:"seed",flag:"--seed",label:"Seed of the folds",kind:"whole",usual:"0",ofFolds:!0},{name:"entrywise",flag:"--entrywise",label:"Entrywise share \u03C4",kind:"number",usual:"0",hint:"At 0, a featur\
e enters for all responses at once."},{name:"nLambda",flag:"--n-lambda",label:"Points on the path",kind:"whole",usual:"100"},{name:"lambdaMinRatio",flag:"--lambda-min-ratio",label:"Last \u03BB over first",
kind:"number",placeholder:"automatic"},{name:"lambda",flag:"--lambda",label:"Values of \u03BB",kind:"numbers",placeholder:"automatic",hint:"With commas between them."},{name:"maxFeatures",flag:"--max-\
features",label:"Most features",kind:"whole",placeholder:"no limit"},{name:"lowerLimit",flag:"--lower-limit",label:"Least coefficient",kind:"number",placeholder:"no limit"},{name:"upperLimit",flag:"--\
upper-limit",label:"Greatest coefficient",kind:"number",placeholder:"no limit"},{name:"tolerance",flag:"--tolerance",label:"Tolerance of the gap",kind:"number",usual:"0.000001"},{name:"maxIterations",
flag:"--max-iterations",label:"Most steps for one \u03BB",kind:"whole",usual:"1000000"},{name:"solver",flag:"--solver",label:"Solver",kind:"choice",usual:"SOLVER_AUTO",choices:[["SOLVER_AUTO","automat\
ic"],["SOLVER_BLOCKWISE","blockwise descent"]]},{name:"threads",flag:"--threads",label:"Most cores",kind:"whole",placeholder:"all that are free"},{name:"relax",flag:"--relax",label:"Also refit without\
 the penalty",kind:"switch",usual:"false"},{name:"intercept",flag:"--no-intercept",label:"Fit an intercept",kind:"switch",usual:"true"},{name:"standardize",flag:"--no-standardize",label:"Standardise t\
he features",kind:"switch",usual:"true"},{name:"standardizeResponse",flag:"--standardize-response",label:"Standardise the responses",kind:"switch",usual:"false"},{name:"earlyStop",flag:"--no-early-sto\
p",label:"Stop once the fit is flat",kind:"switch",usual:"true"}];function As(t,e){let n=(t.ofFolds?e.crossValidation:e)?.[t.name]??"";return`${n}`.endsWith("_UNSPECIFIED")?"":`${n}`}function Dn(t){let{
crossValidation:e,...n}=t;return Object.entries({...n,...e}).filter(([s,i])=>!on.some(o=>o.name===s)&&(Array.isArray(i)?i.length>0:i&&!`${i}`.endsWith("_UNSPECIFIED")))}var $f={exclude:"Excluded featu\
res",featureOptions:"Settings for single features",foldIds:"Given folds"};function Ki(t){let e=i=>i.length>8||typeof i[0]=="object"?ae(i.length,"entry","entries"):i.join(", "),n=on.map(i=>{let o=As(i,
t),a=new Map(i.choices??[["true","yes"],["false","no"]]).get(o)??e(o.split(","));return{label:i.label,text:a,exact:o,usual:o===i.usual}}),s=Dn(t).map(([i,o])=>({label:$f[i]??i,text:Array.isArray(o)?e(
o):JSON.stringify(o),exact:JSON.stringify(o),usual:!1}));return[...n,...s].filter(({exact:i})=>i!=="")}var _f=[[Array.from({length:90},(t,e)=>1+e/10),1],[[1,2,3,4,5,6,7,8,9],1],[[1,2,5],1],[[1,3],1],...[1,2,3,5,10,20,50,200].map(t=>[[1],t])],nc=324;function Zs(t,e,n){for(let[s,i]of _f){let o=[],r=Math.
floor(Math.max(t,-nc)/i)*i;for(let c=r;c<=Math.min(e,nc);c+=i)o.push(...s.map(d=>c+Math.log10(d)));let a=o.filter(c=>c>=t&&c<=e);if(a.slice(1).every((c,d)=>c-(a[d]??0)>=n))return a}return[]}function Xs(t){
let e=t.every(n=>Math.abs(n)<=5);return t.map(n=>{let s=Number((10**n).toPrecision(3));return e?`${s}`:s.toExponential().replace("+","").replace("-","\u2212")})}function Rn(t,e=1.75){let n=()=>ye(t);return{stroke:n,width:e,pxAlign:0,points:{show:i=>i.data[0].length===1,fill:n}}}function qi(t,e){let n=()=>ye(t);return{stroke:n,pxAlign:0,paths:()=>null,points:{
show:!0,size:e,width:0,fill:n}}}function sc(t){let e={show:!0,stroke:()=>ye("axis"),width:1};return{stroke:()=>ye("ink"),font:Nn,labelFont:Nn,labelSize:18,gap:3,border:e,ticks:{...e,size:4},grid:{show:!1},
...t}}var qt=class{constructor(e,n){this.stage=e;this.kind=n;this.path=e.path,this.element=f("figure",{},gn(n.title,n.title,()=>this.save()),this.frame,this.key),this.overlay.append(this.marker,this.tooltip),
hs(this.frame,e.signal,()=>this.plot&&this.draw()),e.signal.addEventListener("abort",()=>this.plot?.destroy())}stage;kind;element;overlay=f("div",{class:"overlay"});frame=f("div",{class:"frame",role:"\
img"});key=f("ul",{class:"legend"});marker=f("div",{class:"marker"});tooltip=f("div",{class:"tooltip",hidden:""});path;plot;picture={label:"",values:[]};picked=0;draw(){let e={width:this.frame.clientWidth,
height:this.frame.clientHeight};if(e.width===0)return;this.picture=this.kind.picture();let{places:n}=this.path;this.frame.ariaLabel=`${this.kind.title} against \u03BB, at ${n.length} points`,ee(this.key,
...Vi(this.kind.key?.()??[])),this.plot??=this.create(e),this.plot.batch(s=>{s.setSize(e),s.setData([[...n],...this.picture.values])})}mark(e){this.picked=e,this.marker.style.left=`${this.position(this.
path.places[e]??0,"x")}px`}position(e,n){return this.plot?.valToPos(e,n)??0}save(){let{kind:e,path:n}=this,s=e.large?{width:640,height:400}:{width:400,height:240};Qa(n.job.name||n.job.id,e.title,e.key?.()??
[],()=>{let i=this.options(s),o=({ctx:c})=>{c.canvas.width=It*s.width,c.canvas.height=It*s.height,c.scale(It/be.pxRatio,It/be.pxRatio)},r={...i.hooks,drawClear:[o],setCursor:[]},a=new be({...i,hooks:r},
[[...n.places],...this.picture.values],f("div"));return a.batch(()=>{}),queueMicrotask(()=>a.destroy()),a.ctx.canvas})}options(e){let{kind:n,path:s}=this;return{...e,padding:[n.large?22:8,i=>n.margin?.(
i.width)??20,0,0],legend:{show:!1},cursor:{y:!1,drag:{x:!1,y:!1},points:{show:!1}},scales:{x:{time:!1,range:()=>s.span()},y:{range:()=>this.picture.range??[0,1]}},series:[{},...n.series.map(i=>({...i}))],
axes:[sc({label:"\u03BB (log scale)",size:24,splits:i=>this.lambdaTicks(i),values:(i,o)=>this.lambdaLabels(o)}),sc({label:()=>this.picture.label,size:(i,o)=>Math.max(40,...(o??[]).map(r=>10+8.5*r.length)),
space:n.large?44:26,grid:{stroke:()=>ye("grid"),width:1},splits:(i,o,r,a,c)=>this.valueTicks(r,a,c),values:(i,o)=>this.picture.logarithmic?Xs(o):o.map(r=>Z(r,6)),...n.axis})],hooks:{drawAxes:[i=>Qs.with(
i,o=>this.drawBeneath(o))],draw:[i=>Qs.with(i,o=>n.above?.(o)),()=>this.mark(this.picked)],setCursor:[i=>this.hover(i)]}}}create(e){let n=new be(this.options(e),[[],...this.kind.series.map(()=>[])],this.
frame);return n.over.append(this.overlay),n.over.addEventListener("pointerup",({offsetX:s,button:i})=>{i===0&&this.stage.onPick(n.posToIdx(s))}),n}lambdaTicks(e){let{places:n,points:s}=this.path,[i,o]=this.
path.span(),a=(this.kind.large?64:54)*be.pxRatio*(o-i)/e.bbox.width,c=s.at(-1)?.lambda===0?n.slice(-1):[];if(n.length===c.length)return c;let d=Math.min(o,...c.flatMap(g=>[g-a,n.at(-2)??0])),p=Zs(-d,-i,
a).map(g=>-g);return[...p.length>0?p.reverse():n.slice(0,1),...c]}lambdaLabels(e){let n=Xs(e.map(s=>-s));return this.path.points.at(-1)?.lambda===0?n.with(-1,"0"):n}valueTicks(e,n,s){if(!this.picture.
range)return[];if(this.picture.logarithmic)return Zs(e,n,(n-e)/14);let i=Math.ceil(e/s);return Array.from({length:Math.floor(n/s)-i+1},(o,r)=>(i+r)*s)}drawBeneath(e){let n=this.path.places.map(s=>e.x(
s));this.shadeUnconverged(e,n),this.kind.beneath?.(e),this.drawChoices(e,n)}shadeUnconverged(e,n){let{points:s}=this.path,i=(r,a)=>{let c=n[r]??0;return(c+(n[r+a]??c+8*a))/2},o=0;for(let{index:r,converged:a}of s){
if(a||(s[r-1]?.converged!==!1&&(o=i(r,-1)),s[r+1]?.converged===!1))continue;let c=i(r,1)-o;e.context.fillStyle=ye("unconverged"),e.context.fillRect(o,0,c,e.height),this.kind.large&&c>100&&e.text("unco\
nverged",[o+6,10],"left",ye("alarm"))}}drawChoices(e,n){let s=this.path.crossValidation;if(!s)return;let[i=0,o=0]=[s.lambdaOneSe,s.lambdaMin].map(d=>n[this.path.nearest(d)]),r=ye("ink");if(e.vertical(
i,0,e.height,ye("axis"),[2,3]),e.vertical(o,0,e.height,ye("axis"),[6,3]),!this.kind.large)return;let a=Math.max(0,40-(o-i))/2,c=Math.max(0,o+a-e.width);e.text("\u03BB 1se",[i-a-c,-10],"center",r),e.text(
"\u03BB min",[o+a-c,-10],"center",r)}hover(e){let{idx:n,left:s=-1,top:i=-1}=e.cursor,o=s<0?void 0:this.path.points[n??-1];if(!o&&!this.tooltip.hidden&&this.kind.onLeave?.(),this.tooltip.hidden=!o,!o)return;
let r=this.kind.describe(o.index,e.posToVal(s,"x"),e.posToVal(i,"y")),a=`\u03BB = ${Z(o.lambda)}${o.converged?"":", unconverged"}`;ee(this.tooltip,f("strong",{},r),a);let c=this.tooltip.offsetWidth,d=s+
12+c<e.over.clientWidth?s+12:s-12-c;this.tooltip.style.translate=`${Math.max(d,-60)}px ${Math.max(0,i-48)}px`}};var Ar=6,Lr=[{name:"series-2",dash:[]},{name:"series-3",dash:[7,3]},{name:"series-4",dash:[2,2]},{name:"series-5",dash:[8,2,2,2]}];function Mr(t){return Number.isFinite(t)?Number(t):null}function Cr(t,e){
let n=Mr(t.mean[e]),s=Mr(t.standardError[e])??0;return n===null?[]:[n-s,n+s]}function ic(t){let e=t.mean.flatMap((s,i)=>Cr(t,i)),n=Math.min(...e);return n>0&&Math.max(...e)>Ar*n}function Ff({crossValidation:t,
places:e}){let n=t!==void 0&&ic(t),s=S=>n?Math.log10(S):S,i=S=>e.map((T,A)=>Mr(s(Number(S?.mean[A])))),o=[...Lr.map((S,T)=>i(t?.relaxedCurves[T])),i(t)];if(!t)return{label:"Held-out error",values:o};let a=`\
Held-out ${vn(t.measure)} \xB1 SE${n?" (log scale)":""}`,c=e.flatMap((S,T)=>Cr(t,T).map(s));if(c.length===0)return{label:a,values:o};let d=Math.min(...c,...o.flat().filter(S=>S!==null)),p=Math.max(...c),
g=.05*(p-d||Math.abs(p)||1),b=n||d<0?d-g:Math.max(0,d-g);return{label:a,values:o,range:[b,p+g],logarithmic:n}}function Of(t,e,n){let s=ic(e),i=Math.min(3,t.width/n.length/3),o=ye("crowd");n.forEach((r,a)=>{
let c=t.x(r),d=Cr(e,a).map(p=>t.y(s?Math.log10(p):p));for(let p of d)t.horizontal(p,c-i,c+i,o);t.vertical(c,d[0]??0,d[1]??0,o)})}function Nf(t){return t?.relaxedCurves.length?[...t.relaxedCurves,{gamma:1}].
map(({gamma:e},n)=>{let{name:s,dash:i}=Lr[n]??{name:"series-1",dash:[2,4]};return{label:`\u03B3 = ${e}`,paint:s,dash:i}}):[]}function Df(t,{job:e}){if(e.model)return;let n=it(e)?"The folds were not fi\
nished.":`Drawn after the folds: ${e.solvedFolds} of ${e.plannedFolds} done`;t.text(n,[t.width/2,t.height/2],"center",ye("muted"))}function oc(t){let{path:e}=t,n=Lr.map(({name:s,dash:i})=>({...Rn(s,1.5),
dash:i.map(o=>o*devicePixelRatio)}));return new qt(t,{title:`${e.job.plannedFolds}-fold cross-validation`,large:!0,series:[...n,qi("series-1",4)],picture:()=>Ff(e),beneath:s=>e.crossValidation&&Of(s,e.
crossValidation,e.places),above:s=>Df(s,e),key:()=>Nf(e.crossValidation),describe(s){let i=e.crossValidation;return i?[i.mean,i.standardError].map(o=>Z(Number(o[s]))).join(" \xB1 "):"not cross-validat\
ed yet"}})}var Rf=7.5;function ei(t){let e=t.filter(Number.isFinite);if(e.length===0)return[0,1];let[n,s]=[Math.min,Math.max].map(o=>e.reduce((r,a)=>o(r,a))),i=.04*(s-n||Math.abs(s)||1);return[n-i,s+i]}function rc({
range:t,logarithmic:e},n,s){let[i,o]=[Math.min(...t),Math.max(...t)],r=(o-i)*s/n;if(e){let g=Zs(i,o,r);return Xs(g).map((b,S)=>[g[S]??0,b])}let a=10**Math.floor(Math.log10(r)),c=a*([1,2,5].find(g=>g*a>=
r)??10),d=Math.ceil(i/c),p=Math.min(50,Math.floor(o/c)-d+1);return Array.from({length:p},(g,b)=>[(d+b)*c,Z((d+b)*c,6)])}function If(t,e){let n=t.height(e),[s,i,o]=[8,n-40,e-14],r=rc(t.y,i-s,34),a=28+Rf*
Math.max(2,...r.map(([,b])=>b.length)),c=({range:[b,S]},T,A)=>F=>Number((T+(F-b)/(S-b)*(A-T)).toFixed(1)),[d,p]=[c(t.x,a,o),c(t.y,i,s)],g=(b,S,T)=>ce("text",{"text-anchor":S,transform:T},b);return ce(
"svg",{class:"plain",role:"img","aria-label":t.title,width:e,height:n},...r.flatMap(([b,S])=>[ce("path",{class:"grid",d:`M${a} ${p(b)}H${o}`}),g(S,"end",`translate(${a-6} ${p(b)})`)]),...rc(t.x,o-a,60).
flatMap(([b,S])=>[ce("path",{class:"axis",d:`M${d(b)} ${i}v4`}),g(S,"middle",`translate(${d(b)} ${i+14})`)]),ce("path",{class:"axis",d:`M${a} ${s}V${i}H${o}`}),g(t.x.label,"middle",`translate(${(a+o)/
2} ${n-8})`),g(t.y.label,"middle",`translate(9 ${(s+i)/2}) rotate(-90)`),...t.marks(d,p))}function Yi(t,e){let n=f("div",{class:"plain-frame"}),s=()=>Ts(t.name,Ft(t.title,90),n.firstChild,t.key);hs(n,
e,()=>n.clientWidth>0&&n.replaceChildren(If(t,n.clientWidth)));let i=f("ul",{class:"legend"},...Vi(t.key??[]));return f("figure",{},gn(t.title,t.title,s),n,i)}function lc(t,e,n){let s=t.flatMap(({outline:p})=>e.values(p)).filter(Number.isFinite),i=s.reduce((p,g)=>Math.min(p,g),1/0),o=e.mayBeLogarithmic&&i>0&&s.some(p=>p>Ar*i),r=t.map(({outline:p,key:g,solution:b})=>{
let S=e.values(p).map(A=>o?Math.log10(A):A),T=p.points.map(({lambda:A,index:F})=>({index:F,at:Math.log10(A),value:S[F]??Number.NaN})).filter(({at:A,value:F})=>Number.isFinite(A)&&Number.isFinite(F));return{
key:g,spots:T,chosen:T.filter(({index:A})=>A===b.point.index)}}),a=r.flatMap(p=>p.spots),[c,d]=ei(a.map(({at:p})=>p));return Yi({name:"comparison",title:e.title,x:{label:"\u03BB (log scale); a dot marks th\
e chosen one",range:[d,c],logarithmic:!0},y:{label:e.label+(o?" (log scale)":""),range:ei(a.map(({value:p})=>p)),logarithmic:o},height:()=>290,key:t.map(({key:p})=>p),marks:(p,g)=>r.flatMap(({key:b,spots:S,
chosen:T})=>[xr(ce("polyline",{points:S.map(({at:A,value:F})=>`${p(A)},${g(F)}`).join(" ")}),b),...T.map(({at:A,value:F})=>{let U=ce("circle",{cx:p(A),cy:g(F),r:4});return U.style.fill=`var(--${b.paint}\
)`,U})])},n)}function Hf({crossValidation:t}){return(t?.relaxedCurves.find(({gamma:n})=>n===t.gammaOneSe)??t)?.mean.map(Number)??[]}function ac(t,e){let n=({outline:o})=>o.crossValidation?.measure??"",
s=[...new Set(t.map(n))].filter(Boolean).map(o=>{let r=t.filter(c=>n(c)===o).map(c=>{let d=c.outline.crossValidation?.gammaOneSe??1;return d<1?{...c,key:{...c.key,label:`${c.key.label}, \u03B3 = ${d}`}}:
c}),a=`Held-out ${vn(o)}`;return lc(r,{title:"Cross-validation",label:a,mayBeLogarithmic:!0,values:Hf},e)}),i=[{title:"Support size",label:"Features",values:({points:o})=>o.map(r=>r.selectedFeatures)},
{title:"Deviance explained",label:"% of null deviance",values:({points:o})=>o.map(r=>100*r.devianceExplained)}];return[...s,...i.map(o=>lc(t,o,e))]}var cc=15;function Vf(t){let e=new Map;return t.forEach(({solution:{selected:n}},s)=>{for(let{name:i,strength:o}of n){let r=e.get(i)??{name:i,strengths:[],count:0,weight:0};e.set(i,r),r.strengths[s]=o,
r.count++,r.weight+=o/(n[0]?.strength||1)}}),[...e.values()].sort((n,s)=>s.count-n.count||s.weight-n.weight)}var Qi=class{constructor(e,n){this.models=e;this.rows=Vf(e);let s=this.rows.filter(({count:r})=>r===
e.length).length,i=f("h2",{},`${ae(s,"feature")} in every fit, of ${re(this.rows.length)} in any`),o=f("p",{class:"note"},"Strengths at each fit\u2019s chosen \u03BB. Features are matched by name.");this.
search.addEventListener("input",()=>this.draw(0)),this.element=f("section",{class:"part shared"},f("div",{class:"title"},i,f("span",{class:"actions"},this.search)),xt("Shared features",f("table",{class:"\
compared"},n(),this.body)),f("div",{class:"title"},o,this.pager.element)),this.draw(0)}models;element;rows;body=f("tbody");search=f("input",{type:"search",placeholder:"Search features","aria-label":"S\
earch features"});pager=new hn("Pages of features",e=>this.draw(this.page+e));page=0;cell(e,{solution:n}){if(e===void 0)return f("td",{class:"note"},"not selected");let s=f("span",{class:"bar"});return s.
style.width=`${5*e/(n.selected[0]?.strength||1)}em`,f("td",{class:"strength"},f("span",{},Ws(e)),s)}draw(e){this.page=e;let n=this.search.value.trim().toLowerCase(),s=this.rows.filter(({name:r})=>r.toLowerCase().
includes(n)),i=e*cc,o=s.slice(i,i+cc).map(({name:r,strengths:a})=>f("tr",{},f("th",{scope:"row",title:r},r),...this.models.map((c,d)=>this.cell(a[d],c))));ee(this.body,...o),this.pager.showRange(i,o.length,
s.length)}};var ti=8,uc=[[],[7,3],[2,2],[8,2,2,2]];async function zf(t,e,n){let s=await Fe(Ae("models",t,"readOutline"),n),{points:i,crossValidation:o,datasetId:r}=s,a=(i.find(({lambda:g})=>g===o?.lambdaOneSe)??i.
at(-1))?.index??0,[c,d]=await Promise.all([Fe(`${Ae("models",s.id,"readPoint")}?index=${a}`,n),r?fn(Ae("datasets",r),n):void 0]),p={label:s.name||s.id,paint:`series-${e+1}`,dash:uc[e%uc.length]??[]};return{
outline:s,dataset:d,key:p,solution:zi(c,o?.gammaOneSe??1)}}function dc(t,e){let n=({outline:s,key:i})=>f("th",{title:i.label},Er(i),f("a",{href:`#/models/${s.id}`},i.label));return f("thead",{},f("tr",
{},f("th",{},t),...e.map(n)))}function fc(t,e,n,s){let i=s.map(([o,r])=>f("tr",{},f("th",{scope:"row"},o),...r.map(a=>f("td",{},a))));return xt(t,f("table",{class:"compared"},dc(e,n),f("tbody",{},...i)))}
function Wf(t){let e=t.map(({outline:i})=>new Map(Ki(i.options??{}).map(o=>[o.label,o]))),s=[...new Set(e.flatMap(i=>[...i.keys()]))].filter(i=>new Set(e.map(o=>o.get(i)?.exact)).size>1).map(i=>[i,e.map(
o=>o.get(i)?.text??"\u2013")]);return s.length?fc("Options that differ","Option",t,s):f("p",{},"They have the same options.")}function Uf(t){let e=t.map(({outline:s,dataset:i})=>i?.digest||s.datasetId||
s.id);return new Set(e).size===1?"":f("p",{class:"notice warning"},"These fits are not known to have the same data, so their errors may not be comparable.")}async function hc(t,e,n){document.title="Co\
mparison \xB7 grouppath";let s=[...new Set(e.get("models")?.split(",").filter(Boolean))];if(s.length<2||s.length>ti)throw new Error(`a comparison needs from 2 to ${ti} fits`);let i=await Promise.all(s.
map((c,d)=>zf(c,d,n))),o=await Tr(i.map(({outline:c})=>c.id),n),a=[["Data",({dataset:c})=>c?c.name||c.id:"not stored"],["Family",({outline:c})=>St(c.family)],["Rows",({outline:c})=>re(c.rows)],["Least\
 held-out error",({outline:c})=>{let d=o.get(c.id);return d?`${Z(Number(d.error))} \xB1 ${Z(Number(d.standardError),2)} ${vn(d.measure)}`:"\u2013"}],["Chosen \u03BB",({outline:c,solution:d})=>`${Z(d.point.
lambda)} (${c.crossValidation?"1se":"last"})`],["Features at that \u03BB",({solution:c})=>re(c.selected.length)],["Unconverged points",({outline:c})=>re(c.points.filter(({converged:d})=>!d).length)]];
t.append(f("div",{class:"title"},f("h1",{},`Comparison of ${i.length} fits`)),Uf(i),fc("The fits","Fit",i,a.map(([c,d])=>[c,i.map(d)])),f("div",{class:"multiples wide"},...ac(i,n)),f("section",{class:"\
part"},f("h2",{},"Options that differ"),Wf(i)),new Qi(i,()=>dc("Feature",i)).element)}var ni=class extends Error{constructor(e,n){super(e),this.name="ParseError",this.type=n.type,this.field=n.field,this.value=n.value,this.line=n.line}},mc=10,Bf=13,In=32;function Pr(t){}function bc(t){if(typeof t==
"function")throw new TypeError("`config` must be an object, got a function instead. Did you mean `createParser({onEvent: fn})`?");let{onEvent:e=Pr,onError:n=Pr,onRetry:s=Pr,onComment:i,maxBufferSize:o}=t,
r=[],a=0,c=!0,d,p="",g=0,b,S=!1;function T(M){if(S)throw new Error("Cannot feed parser: it was terminated after exceeding the configured max buffer size. Call `reset()` to resume parsing.");if(c&&(c=!1,
M.charCodeAt(0)===239&&M.charCodeAt(1)===187&&M.charCodeAt(2)===191&&(M=M.slice(3))),r.length===0){let D=F(M);D!==""&&(r.push(D),a=D.length),A();return}if(M.indexOf(`
`)===-1&&M.indexOf("\r")===-1){r.push(M),a+=M.length,A();return}r.push(M);let y=r.join("");r.length=0,a=0;let $=F(y);$!==""&&(r.push($),a=$.length),A()}function A(){o!==void 0&&(a+p.length<=o||(S=!0,r.
length=0,a=0,d=void 0,p="",g=0,b=void 0,n(new ni(`Buffered data exceeded max buffer size of ${o} characters`,{type:"max-buffer-size-exceeded"}))))}function F(M){let y=0;if(M.indexOf("\r")===-1){let $=M.
indexOf(`
`,y);for(;$!==-1;){if(y===$){g>0&&e({id:d,event:b,data:p}),d=void 0,p="",g=0,b=void 0,y=$+1,$=M.indexOf(`
`,y);continue}let D=M.charCodeAt(y);if(pc(M,y,D)){let H=M.charCodeAt(y+5)===In?y+6:y+5,V=M.slice(H,$);if(g===0&&M.charCodeAt($+1)===mc){e({id:d,event:b,data:V}),d=void 0,p="",b=void 0,y=$+2,$=M.indexOf(
`
`,y);continue}p=g===0?V:`${p}
${V}`,g++}else gc(M,y,D)?b=M.slice(M.charCodeAt(y+6)===In?y+7:y+6,$)||void 0:U(M,y,$);y=$+1,$=M.indexOf(`
`,y)}return M.slice(y)}for(;y<M.length;){let $=M.indexOf("\r",y),D=M.indexOf(`
`,y),H=-1;if($!==-1&&D!==-1?H=$<D?$:D:$!==-1?$===M.length-1?H=-1:H=$:D!==-1&&(H=D),H===-1)break;U(M,y,H),y=H+1,M.charCodeAt(y-1)===Bf&&M.charCodeAt(y)===mc&&y++}return M.slice(y)}function U(M,y,$){if(y===
$){_();return}let D=M.charCodeAt(y);if(pc(M,y,D)){let K=M.charCodeAt(y+5)===In?y+6:y+5,G=M.slice(K,$);p=g===0?G:`${p}
${G}`,g++;return}if(gc(M,y,D)){b=M.slice(M.charCodeAt(y+6)===In?y+7:y+6,$)||void 0;return}if(D===105&&M.charCodeAt(y+1)===100&&M.charCodeAt(y+2)===58){let K=M.slice(M.charCodeAt(y+3)===In?y+4:y+3,$);K.
includes("\0")||(d=K);return}if(D===58){if(i){let K=M.slice(y,$);i(K.slice(M.charCodeAt(y+1)===In?2:1))}return}let H=M.slice(y,$),V=H.indexOf(":");if(V===-1){x(H,"",H);return}let k=H.slice(0,V),q=H.charCodeAt(
V+1)===In?2:1,z=H.slice(V+q);x(k,z,H)}function x(M,y,$){switch(M){case"event":b=y||void 0;break;case"data":p=g===0?y:`${p}
${y}`,g++;break;case"id":y.includes("\0")||(d=y);break;case"retry":/^\d+$/.test(y)?s(parseInt(y,10)):n(new ni(`Invalid \`retry\` value: "${y}"`,{type:"invalid-retry",value:y,line:$}));break;default:n(
new ni(`Unknown field "${M.length>20?`${M.slice(0,20)}\u2026`:M}"`,{type:"unknown-field",field:M,value:y,line:$}));break}}function _(){g>0&&e({id:d,event:b,data:p}),d=void 0,p="",g=0,b=void 0}function C(M={}){
if(M.consume&&r.length>0){let y=r.join("");U(y,0,y.length)}c=!0,d=void 0,p="",g=0,b=void 0,r.length=0,a=0,S=!1}return{feed:T,reset:C}}function pc(t,e,n){return n===100&&t.charCodeAt(e+1)===97&&t.charCodeAt(
e+2)===116&&t.charCodeAt(e+3)===97&&t.charCodeAt(e+4)===58}function gc(t,e,n){return n===101&&t.charCodeAt(e+1)===118&&t.charCodeAt(e+2)===101&&t.charCodeAt(e+3)===110&&t.charCodeAt(e+4)===116&&t.charCodeAt(
e+5)===58}var Gf="end";function vc(t,e,n){let s="";return Uo(e,async()=>{let i=new AbortController,o=()=>i.abort();document.addEventListener("visibilitychange",o,{signal:i.signal});let r=setTimeout(o,wi),a=bc({
onEvent({id:c,data:d}){let p=JSON.parse(d);if(p.error)throw new $t(p.error.status,p.error.message);_t.onTrouble(""),n(p),s=c??s}});try{let d=(await Qe(t,{headers:s?{"Last-Event-ID":s}:{},signal:AbortSignal.
any([e,i.signal])})).body?.pipeThrough(new TextDecoderStream).getReader();for(let p=await d?.read();p?.value;p=await d?.read())clearTimeout(r),r=setTimeout(o,wi),a.feed(p.value);if(s!==Gf)throw new Error(
"the stream broke off")}finally{clearTimeout(r),o()}})}var jf=4,Jf=[1,10,100,1e3,1e4,1e5,1e6,1e7].flatMap(t=>[t,2*t,5*t]);function wc(t){let{points:e}=t.path;return new qt(t,{title:"Support size",series:[Rn("series-1")],axis:{incrs:Jf,values:(n,s)=>s.map(
re)},picture(){let n=e.map(s=>s.selectedFeatures);return{label:"Features",values:[n],range:[0,1.08*Math.max(1,...n)]}},describe:n=>ae(e[n]?.selectedFeatures??0,"feature")})}function yc(t){let{points:e}=t.
path;return new qt(t,{title:"Deviance explained",series:[Rn("series-1")],axis:{values:(n,s)=>s.map(i=>`${Z(i)}%`)},picture(){let n=e.map(i=>100*i.devianceExplained),s=[Math.min(0,...n),1.08*Math.max(1,
...n)];return{label:"Of null deviance",values:[n],range:s}},describe:n=>us(e[n]?.devianceExplained??0)})}function Sc(t){let{points:e,job:n}=t.path,s=Math.log10(n.tolerance),i=2*Math.floor((s-jf)/2),o=({
gap:a})=>typeof a=="number"?Math.max(i,Math.log10(Math.max(0,a))):0,r=a=>`${a===i?"\u2264":""}1e${a}`.replace("-","\u2212");return new qt(t,{title:"Duality gap",series:[qi("series-1",3.5)],axis:{incrs:[
2,4,8,20,60],values:(a,c)=>c.map(r)},picture:()=>({label:"Share of null loss",values:[e.map(a=>a.converged?o(a):null)],range:[i,Math.max(s+2,...e.map(a=>o(a)+1))]}),above(a){let c=a.y(s);a.horizontal(
c,0,a.width,ye("ink"),[4,3]),a.text("tolerance",[a.width-4,c-9],"right",ye("muted"));let d=ye("alarm");for(let p of e.filter(({converged:g})=>!g)){let[g,b]=[a.x(t.path.places[p.index]??0),a.y(o(p))];for(let S of[
1,-1]){let T=[-3.5,3.5].map(A=>[g+A,b+S*A]);a.line(T,d,1.75)}}},describe(a){return`${e[a]?.lambda===0?"gradient norm":"gap"} ${Z(Number(e[a]?.gap),2)}`}})}var kr=8,$r=3e3,si=15,Zi=22;function Kf(t,e){let n=[];for(let s of t){let i={top:s,count:1};for(let o=n.at(-1);i.top=Math.max(0,Math.min(i.top,e-(i.count-1)*si)),!(!o||o.top+o.count*si<=i.top);o=n.at(
-1)){let r=o.top*o.count+(i.top-o.count*si)*i.count;i.count+=o.count,i.top=r/i.count,n.pop()}n.push(i)}return n.flatMap(({top:s,count:i})=>Array.from({length:i},(o,r)=>s+r*si))}var Xi=class{chart;path;outline=ce(
"polyline");leaders=new Array(kr).fill(void 0);crowd=[];highlighted;constructor(e){this.path=e.path,this.chart=new qt(e,{title:"Coefficient path",large:!0,series:this.leaders.map((n,s)=>Rn(`series-${s+
1}`)),picture:()=>this.picture(),margin:n=>this.margin(n),beneath:n=>this.drawCrowd(n),above:n=>{this.drawLabels(n),this.trace(this.highlighted)},describe:(n,s,i)=>{let o=this.closest(s,i);return this.
trace(o),o?`${Ft(o.name,60)}: ${Z(o.at(n))}`:"no feature"},onLeave:()=>this.trace(void 0)}),this.chart.overlay.prepend(ce("svg",{class:"highlight"},this.outline))}highlight(e){this.trace(this.path.traces.
get(e??-1))}picture(){let{traces:e,places:n,scaled:s}=this.path,i=[...e.values()].sort((c,d)=>d.peak-c.peak),o=i.slice(0,kr),r=Math.ceil((i.length-$r)/$r);this.crowd=i.slice(kr).filter((c,d)=>d<$r||d%
r===0);let a=o.filter(c=>!this.leaders.includes(c));return this.leaders=this.leaders.map(c=>c&&o.includes(c)?c:a.shift()),{label:s?"Norm of standardised coefficients":"Norm of coefficients",values:this.
leaders.map(c=>n.map((d,p)=>c&&p>=c.first-1?c.at(p):null)),range:[0,1.04*(o[0]?.peak||1)]}}margin(e){let n=Math.max(...this.leaders.map(s=>s?.name.length??0));return Math.round(Math.min(Zi+10+7*n,.27*
e))}drawCrowd(e){let{traces:n,places:s}=this.path,{context:i}=e,o=s.map(d=>e.x(d)),r=e.y(0),a=this.leaders.reduce((d,p)=>Math.max(d,p?.peak??0),0),c=(e.y(a)-r)/a;i.strokeStyle=ye("crowd"),i.globalAlpha=
Math.min(.6,Math.max(.08,4/Math.sqrt(n.size))),i.lineWidth=n.size>300?1/be.pxRatio:1;for(let d of this.crowd){i.beginPath(),o.length===1&&i.arc(o[0]??0,r+c*d.at(0),1.5,0,2*Math.PI);for(let p=Math.max(
0,d.first-1);p<o.length;p++)i.lineTo(o[p]??0,r+c*d.at(p));i.stroke()}i.globalAlpha=1}drawLabels(e){let n=this.path.places.length-1,s=e.x(this.path.places[n]??0),i=this.leaders.flatMap((a,c)=>a?[{trace:a,
slot:c,y:e.y(a.at(n))}]:[]).sort((a,c)=>a.y-c.y),o=Kf(i.map(a=>a.y),e.height-si/2),r=e.width+this.margin(e.outerWidth);i.forEach(({trace:a,slot:c,y:d},p)=>{let g=o[p]??d,b=[[s+3,d],[s+Zi-9,g],[s+Zi-3,
g]];e.line(b,ye(`series-${c+1}`));let S=s+Zi;e.text(a.name,[S,g],"left",ye("ink"),r-S)})}closest(e,n){let{places:s,traces:i}=this.path,o=s.findLastIndex(b=>b<=e),r=Math.max(0,o),[a=0,c]=[s[r],s[o+1]],
d=c===void 0||o<0?0:(e-a)/(c-a),p,g=1/0;for(let b of i.values()){let S=(1-d)*b.at(r)+d*b.at(r+1);S===0||Math.abs(S-n)>=g||(g=Math.abs(S-n),p=b)}return p}trace(e){this.highlighted=e;let{chart:n}=this,s=this.
path.places.flatMap((i,o)=>e&&o>=e.first-1?[n.position(i,"x"),n.position(e.at(o),"y")]:[]);this.outline.setAttribute("points",s.join(" "))}};var xc=2,qf={STOP_REASON_DEVIANCE_EXPLAINED:"stopped at 99.9% of the deviance explained",STOP_REASON_DEVIANCE_FLAT:"stopped once the deviance was flat",STOP_REASON_MAX_FEATURES:"stopped at the most fe\
atures allowed"};function Yf({job:t,points:e}){let n=Math.max(t.solvedPoints,e.length),s=[St(t.family),ji({...t,solvedPoints:n})],{model:i}=t;if(!i)return s;s.splice(1,0,Xt({...i,labelled:t.family==="\
FAMILY_MULTINOMIAL"})),s.push(`path solved in ${yi(i.solveSeconds)}`);let o=qf[i.stopReason];return o?[...s,o]:s}function Ec(t,e){e.length>0&&sessionStorage.setItem(`grouppath.warnings.${t}`,JSON.stringify(
e))}function Qf(t){return JSON.parse(sessionStorage.getItem(`grouppath.warnings.${t}`)??"[]")}function Zf({job:t,points:e}){if(t.model)return t.model.warnings;let n=e.filter(i=>!i.converged).length;return n===
0?[]:[`${`${re(n)} of ${ae(e.length,"point")}`} did not converge to the tolerance of ${Z(t.tolerance)}`]}function Xf(t){let{error:e}=t.job,n=e?[f("div",{class:"notice error"},Us("Failed:",e.message))]:
[],s=[...Qf(t.job.id),...Zf(t)].map(i=>Us("Warning:",i));if(s.length>xc+1){let i=s.splice(xc);s.push(f("details",{},f("summary",{},`${i.length} more warnings`),...i))}return s.length>0&&n.push(f("div",
{class:"notice warning"},...s)),n}var eo=class{constructor(e,n){this.path=e;this.access=n;let{id:s,name:i}=e.job;this.cancel=Jt("Cancel fit",this.problem,"Not cancelled",async()=>{confirm("Cancel this\
 fit? It cannot be resumed.")&&await Qe(Ae("fits",s,"cancel"),{method:"POST"})}),this.download=Jt("Download model",this.problem,"Not downloaded",async()=>{Ot(await(await Qe(`v1/models/${s}:read`)).blob(),
i||s,".json")}),this.remove=Jt("Delete",this.problem,"Not deleted",async()=>{let a=e.job.model?"the model":"the fit";confirm(`Delete ${a} \u201C${i||s}\u201D? This cannot be undone.`)&&(await Bi(e.job),
location.replace("#/"))});let o=f("span",{class:"actions"},this.cancel,this.download,this.remove),r=f("div",{class:"title"},f("h1",{},i||s),this.state,o);this.element=f("div",{},r,this.facts,this.problem,
this.notices)}path;access;element;state=f("span",{role:"status"});facts=f("ul",{class:"facts"});notices=f("div");problem=f("p",{class:"problem",role:"alert"});cancel;download;remove;draw(){let{job:e}=this.
path;ee(this.state,Gi(e)),ee(this.facts,...Yf(this.path).map(n=>f("li",{},n))),ee(this.notices,...Xf(this.path)),this.cancel.hidden=it(e)||!this.access.mayWrite,this.remove.hidden=!it(e)||!this.access.
mayWrite,this.download.hidden=!e.model}};async function Tc(t,e,n,s){n.throwIfAborted();let i=new XMLHttpRequest;i.open("POST",t),i.responseType="blob";let o=as();if(o&&i.setRequestHeader("Authorization",`Bearer ${o}`),e instanceof Blob&&i.setRequestHeader(
"Content-Type","application/octet-stream"),i.upload.addEventListener("progress",({loaded:a,total:c})=>s(a,c)),n.addEventListener("abort",()=>i.abort()),await new Promise(a=>{i.addEventListener("loaden\
d",a),i.send(e)}),n.throwIfAborted(),i.status===0)throw new Error("the upload broke off: the server is away, or the file has changed since it was chosen");let r=i.response??new Blob;if(i.status===200){
let a=i.getResponseHeader("Grouppath-Notes")??"{}";return{body:r,notes:{accounts:[],warnings:[],...JSON.parse(a)}}}throw i.status===401&&_t.onUnauthenticated(),Wo(i.status,await Ls(r).catch(()=>({})))}
function Ls(t){return new Response(t).json()}var eh=40,th=16,nh=44,so=18,sh=6.8;function _r(t,e){return t.scale*(t.coefficients[e]??0)}function ih(t,e){return Array.from({length:t},(n,s)=>s).map(n=>({row:n,size:Math.hypot(...e.map(s=>_r(s,n)))})).
sort((n,s)=>s.size-n.size).slice(0,eh).map(({row:n})=>n).sort((n,s)=>n-s)}function oh(t){let e=({coefficients:n})=>n.indexOf(Math.max(...n));return t.toSorted((n,s)=>e(n)-e(s))}function to(t){let e=Math.
max(...t.map(n=>n.length));return sh*Math.min(so,e)}function rh(t){let e=[Z(-t,2),f("span",{class:"ramp"}),Z(t,2)];return f("span",{class:"key"},...e)}var no=class{constructor(e,n){this.fit=e;hs(this.
element,n,()=>this.draw())}fit;element=f("figure",{class:"heat-map"});responseNames=[];features=[];show(e,n){this.responseNames=e,this.features=n,this.draw()}draw(){let{responseNames:e,features:n,element:s}=this,
i=Math.max(36,to(e)+12),o=s.clientWidth-i,r=oh(n.slice(0,Math.max(0,o/th)));if(r.length===0){s.replaceChildren();return}let a=ih(e.length,r),c=Math.min(nh,o/r.length),d=a.length>12?16:a.length>6?20:26,
p=c<22?90:60,g=a.length*d,b=Math.max(...r.flatMap(_=>a.map(C=>Math.abs(_r(_,C))))),S=ce("svg",{role:"img","aria-label":"Heat map of the coefficients in the table below",width:i+c*r.length,height:g+16+
to(r.map(({name:_})=>_))}),T=(_,C)=>ce("text",{transform:C},Ft(_,so));a.forEach((_,C)=>{S.append(T(e[_]??"",`translate(${i-7} ${(C+.5)*d})`))}),r.forEach((_,C)=>{let M=i+C*c;S.append(T(_.name,`transla\
te(${M+c/2} ${g+6}) rotate(-${p})`)),a.forEach((y,$)=>{let D=_r(_,y),H=ce("title",{},`${_.name}, ${e[y]}: ${Z(D)}`),V=ce("rect",{x:M,y:$*d,width:c-1,height:d-1},H),k=`${(100*Math.abs(D)/(b||1)).toFixed(
1)}%`,q=D<0?"negative":"positive";V.style.fill=`color-mix(in oklab, var(--${q}) ${k}, var(--neutral))`,S.append(V)})});let A=["Standardised coefficients"];r.length<n.length&&A.push(`of the ${re(r.length)}\
 strongest features`),a.length<e.length&&A.push(`for the ${ae(a.length,"response")} with the largest`);let F=A.join(" "),U=`from ${Z(-b,2)} (blue) to ${Z(b,2)} (orange)`,x=()=>Ts(this.fit,`${F}, ${U}`,
S);s.replaceChildren(gn(F,"Heat map",x,rh(b)),S)}};var lh=30;function ah(t,e){let n=new Map;for(let{actual:o,predicted:r,weight:a}of e.filter(c=>c.actual!==c.predicted))for(let c of[o,r])n.set(c,(n.get(c)??0)+a);let s=t.toSorted((o,r)=>(n.get(r)??0)-(n.
get(o)??0)),i=new Set(s.slice(0,lh));return t.filter(o=>i.has(o))}function Mc(t,e,n){let s=ah(e,n),i=(x,_)=>JSON.stringify([x,_]),o=new Map(n.map(x=>[i(x.actual,x.predicted),x.weight])),r=new Map;for(let{
actual:x,weight:_}of n)r.set(x,(r.get(x)??0)+_);let a=x=>Number.isInteger(x)?`${x}`:Z(x),c=n.reduce((x,{weight:_})=>Math.max(x,a(_).length),0),d=Math.max(8*c+8,s.length>12?26:s.length>5?34:56),[p,g]=[
to(s)+34,d*s.length],b=(x,_,C="end")=>ce("text",{transform:_,"text-anchor":C},Ft(x,so)),S={width:p+g+4,height:g+p},T=ce("svg",{class:"plain",role:"group","aria-label":"Confusion matrix",...S});s.forEach(
(x,_)=>{let C=(_+.5)*d;T.append(b(x,`translate(${p-7} ${C})`),b(x,`translate(${p+C} ${g+6}) rotate(-90)`)),s.forEach((M,y)=>{let $=o.get(i(x,M))??0,D=ce("title",{},`${x} predicted as ${M}: ${a($)}`),H={
x:p+y*d,y:_*d,width:d-1,height:d-1},V=ce("rect",H,D),k=$&&14+40*$/(r.get(x)??1),q=x===M?"negative":"positive";V.style.fill=`color-mix(in oklab, var(--${q}) ${k.toFixed(1)}%, var(--neutral))`,T.append(
V),$>0&&T.append(b(a($),`translate(${H.x+d/2} ${C})`,"middle"))})}),T.append(b("True class",`translate(9 ${g/2}) rotate(-90)`,"middle"),b("Predicted class",`translate(${p+g/2} ${S.height-9})`,"middle"));
let F=`Confusion matrix${s.length<e.length?` of the ${ae(s.length,"class","classes")} most mistaken`:""}`,U=gn(F,F,()=>Ts(t,F,T));return f("figure",{class:"confusion"},U,xt(F,T))}function Ac(t,e,n){let{
observed:s,predicted:i,rSquared:o,rmse:r}=e,a=ei([...s,...i]),c=o===void 0?"":`R\xB2 ${Z(Number(o))}, `,d=s.length>200?.4:.7;return Yi({name:t,title:`${Ft(e.name,40)}: ${c}RMSE ${Z(Number(r))}`,x:{label:"\
Observed",range:a},y:{label:"Predicted",range:a},height:p=>Math.min(p,320),marks:(p,g)=>[ce("path",{class:"axis","stroke-dasharray":"4 3",d:`M${a.map(b=>`${p(b)} ${g(b)}`).join("L")}`}),...s.map((b,S)=>ce(
"circle",{cx:p(b),cy:g(i[S]??0),r:2.5,opacity:d}))]},n)}function Hn(){return f("div",{class:"problem",role:"alert",id:Si()})}var Mt=class{constructor(e){this.spec=e;let n=f("div",{class:"note",id:Si()},e.hint??""),s={id:Si(),"aria-describedby":`${n.id} ${this.
problem.id}`},i=f("label",{for:s.id},e.label),o=e.choices?.map(([c,d])=>f("option",{value:c},d)),r=e.placeholder??e.usual??"";o?this.input=f("select",s,...o):e.kind==="switch"?this.input=f("input",{...s,
type:"checkbox"}):this.input=f("input",{...s,type:"text",placeholder:r,autocomplete:"off"});let a=e.kind==="switch"?[this.input,i]:[i,this.input];this.element=f("div",{class:e.kind==="switch"?"field s\
witch":"field"},...a,n,this.problem),this.value=""}spec;element;problem=Hn();input;get value(){let{input:e,spec:n}=this,s=n.kind==="switch"?`${e.checked}`:e.value;return s.trim()===n.usual?"":s.trim()}set value(e){
let{input:n,spec:s}=this,i=e||(s.usual??"");s.kind==="switch"?n.checked=i==="true":n.value=s.kind==="choice"?i:i===s.usual?"":e}adopt(e){this.spec.kind==="names"?this.value=[this.value,en([e])].filter(
Boolean).join():this.value=Cc(this.spec,e)?.[0]??e}};function Cc({choices:t},e){return t?.find(([n])=>n===e||n.endsWith(`_${e.toUpperCase()}`))}function Lc({spec:t},e){return!e||t.kind==="switch"?t.label:
`${t.label}: ${Cc(t,e)?.[1]??e}`}var Cs=class extends Error{constructor(n,s){super(s);this.control=n}control},Ps=class{constructor(e){this.controls=e}controls;fallback;named(e){return this.controls.find(
({spec:n})=>n.name===e)}query(e=this.controls.map(({spec:n})=>n.name)){let n=e.map(s=>[s,this.named(s)?.value??""]);return new URLSearchParams(n.filter(([,s])=>s))}clearProblems(){this.fallback?.replaceChildren();
for(let{problem:e,input:n}of this.controls)e.replaceChildren(),n.ariaInvalid=null}refuse(e,n,s){this.clearProblems(),this.fallback=n;let i=e instanceof $t?e.parameters:[],o=e.message.match(/^[a-z_]+/)?.[0].
replace(/_(.)/g,(p,g)=>g.toUpperCase()),r=e instanceof Cs?e.control:o??"",a=[...i.map(({name:p})=>p),r].map(p=>this.named(p)).find(p=>p&&!p.element.closest("[hidden]")),c=i.flatMap(p=>this.fix(p,s)),d=this.
reword(e.message,i);a&&i.length===0&&(d=d.replace(/^[a-z_]+(?= is )/,"this")),(a?.problem??n).append(f("p",{},tn(d)),...c),a&&(a.element.closest("details")?.setAttribute("open",""),a.input.ariaInvalid=
"true",a.input.focus(),a.problem.scrollIntoView({block:"nearest"}))}reword(e,n){let s=n??[...e.matchAll(/`(\w+)(?:="?([^`"]*)"?)?`/g)].map(([o,r="",a=""])=>({text:o,name:r,value:a})),i=e;for(let{name:o,
value:r,text:a}of s){let c=this.named(o);if(!c)continue;let d=`\u201C${Lc(c,r)}\u201D`;i=i.replaceAll(`pass ${a}`,()=>`set ${d}`).replaceAll(a,()=>d)}return i}fix({name:e,value:n},s){let i=this.named(
e);return!i||!n?[]:[fe(Lc(i,n),()=>{i.adopt(n),i.input.focus(),s()})]}};function Vn(t){let e=n=>f("div",{class:"fields"},...t.filter(({spec:s})=>s.kind==="switch"===n).map(s=>s.element));return f("div",
{},e(!1),e(!0))}function zn(t,...e){return f("details",{class:"folded"},f("summary",{},t),...e)}var ks=class{constructor(e,n,s){this.invitation=n;let i=f("input",{type:"file",class:"unseen","aria-label":e});this.caption=f("span",{class:"note"});let o=f("label",{class:"drop"},i,f("strong",{},e),this.
caption);this.element=f("div",{},o,this.problem);let r=a=>{a&&(this.set(a),i.value="",s())};i.addEventListener("change",()=>r(i.files?.[0])),o.addEventListener("dragover",a=>{a.preventDefault(),o.classList.
add("over")}),o.addEventListener("dragleave",()=>o.classList.remove("over")),o.addEventListener("drop",a=>{a.preventDefault(),o.classList.remove("over"),r(a.dataTransfer?.files[0])}),this.set(void 0)}invitation;element;problem=Hn();file;caption;set(e){
this.file=e,this.caption.parentElement?.classList.toggle("filled",e!==void 0);let n=e&&`${e.name} (${ds(e.size)}). Drop or choose another to replace it.`;ee(this.caption,n??this.invitation)}},Wn=class{constructor(e){
this.signal=e;let n=fe("Stop",()=>this.stop());this.element=f("div",{class:"transfer",hidden:""},this.bar,this.caption,n)}signal;element;bar=f("progress",{"aria-label":"Upload"});caption=f("span",{class:"\
note"});current=new AbortController;stop(){this.current.abort(),this.element.hidden=!0}async post(e,n){this.stop(),this.current=new AbortController;let s=AbortSignal.any([this.signal,this.current.signal]);
this.show(0,1,"Uploading\u2026");try{return await Tc(e,n,s,(i,o)=>{let r=`Uploaded ${ds(i)} of ${ds(o)}`;this.show(i,o,i<o?r:"The server is reading it\u2026")})}catch(i){if(s.aborted)return;throw i}finally{
s.aborted||(this.element.hidden=!0)}}show(e,n,s){this.element.hidden=!1,e<n?this.bar.value=e/n:this.bar.removeAttribute("value"),ee(this.caption,s)}};function Fr({warnings:t},e){return t.map(n=>e.reword(n))}function io(t,e){let n=t.accounts.map(i=>f("p",{class:"account-line"},i.replace(/^the table: /,"Read as "))),s=Fr(t,e).map(i=>Us("Warning:",i));
return s.length?[...n,f("div",{class:"notice warning"},...s)]:n}function Pc({candidates:t,rowNames:e,rows:n}){let s=t.filter(({cells:b})=>b.length>0),i=s[0]?.cells.length??0;if(i===0)return[];let o=b=>b?
"":"number",r=s.map(({name:b,text:S,missing:T})=>{let A=(S?"categories":"numbers")+(T?`, ${re(T)} missing`:"");return f("th",{class:o(S),title:b},b,f("small",{},A))}),a=Array.from({length:i},(b,S)=>f(
"tr",{},e.length?f("th",{scope:"row"},e[S]??""):"",...s.map(({cells:T,text:A})=>f("td",{class:o(A)},T[S]??"")))),c=f("thead",{},f("tr",{},e.length?f("th"):"",...r)),d=f("table",{class:"sample"},c,f("t\
body",{},...a)),p=s.length<t.length?`, and the first ${s.length} columns`:"",g=i<n||p?`The first ${ae(i,"row")}${p}.`:"";return[xt("The table\u2019s first rows",d),f("p",{class:"note"},g)]}function Or(...t){return[["","detected"],...t.map(e=>[e,e])]}var ch=[{name:"delimiter",label:"Delimiter",kind:"choice",choices:Or("comma","tab","semicolon","space","pipe")},{name:"decimal",label:"Deci\
mal mark",kind:"choice",choices:Or("point","comma")},{name:"header",label:"First line",kind:"choice",choices:[["","detected"],["true","names the columns"],["false","is data"]]},{name:"skipLines",label:"\
Lines above the table",kind:"whole",placeholder:"detected"},{name:"rowNames",label:"Column of row names",kind:"text",placeholder:"detected"},{name:"textColumns",label:"Columns of categories",kind:"nam\
es",placeholder:"detected"},{name:"encoding",label:"Encoding",kind:"text",placeholder:"detected"},{name:"format",label:"Format",kind:"choice",choices:Or("text","mtx","npy","svmlight0","svmlight1")},{name:"\
dropIncomplete",label:"Leave out incomplete rows",kind:"switch",usual:"false"},{name:"transpose",label:"Features are in rows",kind:"switch",usual:"false"},{name:"noRowNames",label:"No column names the\
 rows",kind:"switch",usual:"false"}];function oo(){return ch.map(t=>new Mt(t))}var ro={name:"weights",label:"Column of weights",kind:"text",placeholder:"equal weights"},ii={name:"offset",label:"Column\
s of offsets",kind:"names",placeholder:"none"};var uh=5,dh=30,fh=1<<20;function kc({lambda:t,gamma:e}){return`\u03BB = ${Z(t)}${e<1?`, \u03B3 = ${e}`:""}`}var lo=class{constructor(e,n,s){this.model=e;this.use=n;this.signal=s;this.drop=new ks(n.label,
n.invitation,()=>this.run()),this.transfer=new Wn(s);let i=n.shown.map(r=>new Mt(r)),o=[...oo(),...n.folded.map(r=>new Mt(r))];this.form=new Ps([...i,...o]);for(let{input:r}of this.form.controls)r.addEventListener(
"change",()=>this.run());for(let{element:r}of i)r.classList.add("inline");this.redo.hidden=!0,this.element=f("section",{class:"card","aria-label":n.title},f("div",{class:"title"},f("h2",{},n.title),f(
"span",{class:"actions"},this.redo,...i.map(r=>r.element))),this.drop.element,this.transfer.element,zn("How to read it",Vn(o)),this.result)}model;use;signal;element;drop;transfer;form;result=f("div",{
class:"result"});redo=fe("",()=>this.run());place;used;resultLife=new AbortController;moveTo(e){this.place=e;let{used:n}=this;this.redo.hidden=!n||n.lambda===e.lambda&&n.gamma===e.gamma,ee(this.redo,`\
Again at ${kc(e)}`)}async run(){let{place:e,form:n,use:s}=this,{file:i}=this.drop;if(!i||!e)return;n.clearProblems(),this.resultLife.abort(),this.resultLife=new AbortController;let o=AbortSignal.any([
this.signal,this.resultLife.signal]);this.result.replaceChildren(),this.used=void 0,this.moveTo(e);let r=n.query();r.set("lambda",`${e.lambda}`),e.gamma<1&&r.set("gamma",`${e.gamma}`);try{let a=await this.
transfer.post(`${Ae("models",this.model,s.verb)}?${r}`,i),c=a&&await s.result(a.body,kc(e),i,o);if(!c||o.aborted)return;this.result.replaceChildren(...io(a.notes,n),...c),this.used=e,this.moveTo(this.
place??e)}catch(a){n.refuse(a,this.drop.problem,()=>this.run())}}};function hh(t){let e=[[]];for(let[,n="",s]of t.matchAll(/("(?:[^"]|"")*"|[^",\n]*)([,\n])/gy))if(e.at(-1)?.push(n.startsWith('"')?n.slice(
1,-1).replaceAll('""','"'):n),s===`
`&&e.push([])>uh+1)break;return e.slice(0,-1).map(n=>n.slice(0,dh))}function mh([t=[],...e]){let n=o=>/^-?\d+(\.\d{4,}|[\d.]*e[+-]\d+)$/.test(o)?Z(Number(o),4):Ft(o,40),s=(o,r)=>f("tr",{},...r.map(a=>f(
o,{},a))),i=f("tbody",{},...e.map(o=>s("td",o.map(n))));return xt("The first predictions",f("table",{class:"sample"},f("thead",{},s("th",t)),i))}function $c(t,e){let n=t.family==="FAMILY_MULTINOMIAL"?
[["","classes"],["response","probabilities"],["link","linear predictors"]]:[],s={verb:"predict",title:"Predict",label:"New rows",invitation:"Drop a table with the model\u2019s features, or choose one.",
shown:n.length?[{name:"type",label:"What to predict",kind:"choice",choices:n}]:[],folded:[{...ii,placeholder:"as in the fit"}],async result(i,o,r){let a=fe("Download predictions",()=>Ot(i,r.name.replace(
/\.[^.]*$/,""),"-predictions.csv"));a.className="primary";let c=mh(hh(await i.slice(0,fh).text())),d=f("span",{class:"note",role:"status"},`Predicted at ${o}. The first rows are shown.`);return[c,f("d\
iv",{class:"tools finish"},a,d)]}};return new lo(t.id,s,e)}function ph({assessment:t}){let{rows:e,misclassification:n,deviance:s,mse:i,mae:o}=t,r=n===void 0?[["Mean squared error",Z(Number(i))],["Mean\
 absolute error",Z(Number(o))]]:[["Misclassified",us(n)],["Deviance",Z(Number(s))]],a=[["Rows",re(e)],...r];return f("dl",{class:"gauges"},...a.map(([c="",d=""])=>f("div",{},f("dt",{},c),f("dd",{},d))))}
function _c(t,e,n){let s=t.name||t.id,i={verb:"check",title:"Test on held-out rows",label:"Held-out rows",invitation:"Drop a table with known responses, of rows that the fit has not seen.",shown:[],folded:[
{name:"target",label:"Columns to predict",kind:"names",placeholder:"as in the fit"},ro,{...ii,placeholder:"as in the fit"}],async result(o,r,a,c){let d=await Ls(o),{assessment:p,responses:g}=d,b=g[0]?.
observed.length??p.rows,S=[`At ${r}. These are held-out errors only if none of the rows was in the fit.`,b<p.rows?`${re(b)} evenly spaced rows are drawn.`:"",g.length>0&&g.length<e.length?`The first ${ae(
g.length,"response")} are drawn.`:"",g.length>1?"The mean errors are summed over the responses.":"",p.omittedConfusionCells?"The lightest cells are left out.":""],T=g.length?f("div",{class:"multiples"},
...g.map(A=>Ac(s,A,c))):Mc(s,e,p.confusion);return[ph(d),T,f("p",{class:"note",role:"status"},S.filter(Boolean).join(" "))]}};return new lo(t.id,i,n)}var Nr=class{constructor(e,n){this.name=e;this.first=n}name;first;peak=0;values=[];at(e){return e<this.first?0:this.values[e-this.first]??0}set(e,n){for(;this.first+this.values.length<e;)this.values.push(
0);this.values.push(n),this.peak=Math.max(this.peak,n)}truncate(e){this.values.splice(e-this.first),this.peak=Math.max(0,...this.values)}},ao=class{constructor(e){this.job=e}job;points=[];places=[];traces=new Map;scaled=!0;crossValidation;setJob(e){
if(this.job=e,!(!it(e)||this.points.length<=e.solvedPoints)){this.points.length=this.places.length=e.solvedPoints;for(let[n,s]of this.traces)s.first<e.solvedPoints?s.truncate(e.solvedPoints):this.traces.
delete(n)}}add(e,n){let[s=0,i=0]=[this.places[0],this.places.at(-1)],o=i+((i-s)/10||1);this.places.push(e.lambda>0?-Math.log10(e.lambda):o),this.points.push(e),this.scaled=n.scaled,n.support.forEach((r,a)=>{
let c=this.traces.get(r);c||(c=new Nr(n.featureNames[r]??"",e.index),this.traces.set(r,c)),c.set(e.index,n.values[a]??0)})}span(){let[e=0,n=0]=[this.places[0],this.places.at(-1)];if(e===n)return[e-.5,
e+.5];let s=it(this.job)?this.job.solvedPoints:this.job.plannedPoints,i=n-(this.places.at(-2)??n),o=n+i*Math.max(0,s-this.points.length),r=(o-e)/80;return[e-r,o+r]}nearest(e){if(e<=0)return this.points.
length-1;let n=this.places.map(s=>Math.abs(s+Math.log10(e)));return n.indexOf(Math.min(...n))}};var gh=[1,.75,.5,.25,0];function Fc(t,e,n){let s=Number(t.get(e)||Number.NaN);return s>=0&&s<=n?s:void 0}var co=class{constructor(e,n,s,i){this.path=e;this.signal=s;this.onPick=i;let o=Fc(n,"lambda",Number.
MAX_VALUE);this.wanted={lambda:o,gamma:Fc(n,"gamma",1)},this.slider.addEventListener("input",()=>this.pickPoint(this.slider.valueAsNumber)),this.blend.addEventListener("change",()=>{this.pick(e.points[this.
index]?.lambda,Number(this.blend.value))}),this.blendLabel.append(this.blend);let r=[this.slider,this.oneSe,this.min,this.blendLabel];this.element=f("div",{class:"picker"},this.reading,...r),this.writeAddress()}path;signal;onPick;element;slider=f(
"input",{type:"range",min:0,"aria-label":"\u03BB"});reading=f("span",{class:"reading"});blend=f("select",{},...gh.map(e=>f("option",{},`${e}`)));blendLabel=f("label",{title:"0 is the unpenalised refit"},
"\u03B3 ");oneSe=fe("\u03BB 1se",()=>this.pickRule("OneSe"));min=fe("\u03BB min",()=>this.pickRule("Min"));wanted;addressTimer=0;get index(){return this.path.nearest(this.wanted.lambda??this.path.crossValidation?.
lambdaOneSe??0)}get gamma(){let e=this.wanted.lambda===void 0?this.path.crossValidation?.gammaOneSe:1;return this.wanted.gamma??e??1}pickPoint(e){this.pick(this.path.points[e]?.lambda,this.gamma)}draw(){
let{points:e,crossValidation:n}=this.path,s=e[this.index];if(!s)return;let i=`\u03BB = ${Z(s.lambda)}`,o=ae(s.selectedFeatures,"feature"),r=`${o}, ${us(s.devianceExplained)} explained`,a=s.converged?"":
f("span",{class:"remark"},"unconverged");ee(this.reading,f("strong",{},i)," ",r,a),this.slider.max=`${e.length-1}`,this.slider.value=`${s.index}`,this.slider.ariaValueText=`${i}, ${o}`,this.blend.value=
`${this.gamma}`,this.blendLabel.hidden=s.relaxation==="RELAXATION_UNSPECIFIED",this.oneSe.hidden=this.min.hidden=!n;let c=(d,p)=>`${s.lambda===d&&this.gamma===p}`;this.oneSe.ariaPressed=c(n?.lambdaOneSe,
n?.gammaOneSe),this.min.ariaPressed=c(n?.lambdaMin,n?.gammaMin)}pickRule(e){let n=this.path.crossValidation;this.pick(n?.[`lambda${e}`],n?.[`gamma${e}`])}pick(e,n){this.wanted={lambda:e,gamma:n===1?void 0:
n},this.onPick(),clearTimeout(this.addressTimer),this.addressTimer=setTimeout(()=>this.signal.aborted||this.writeAddress(),150)}writeAddress(){let e=Object.entries(this.wanted).filter(([,s])=>s!==void 0),
n=new URLSearchParams(e.map(([s,i])=>[s,`${i}`]));history.replaceState(null,"",Ms(this.path.job)+(e.length?`?${n}`:""))}};function Oc(t){return/^[\w.,:=/+@-]+$/.test(t)?t:`'${t.replaceAll("'","'\\''")}'`}function oi(t,e){return e.startsWith("-")?[`${t}=${e}`]:[t,e]}function uo(t,e,n){let s=["grouppath","fit",...t];return e.
grpcPort===0?s.push("--store","STORE"):(s.push("--server",`${location.hostname}:${e.grpcPort}`),location.protocol==="https:"&&s.push("--tls"),n.tokenRequired&&s.unshift("GROUPPATH_TOKEN=TOKEN")),s.map(
Oc).join(" ")}function Nc(t){let e=Dn(t),n=As({name:"lambda"},t)==="";return e.some(([i])=>i!=="exclude")?void 0:on.flatMap(i=>{let o=As(i,t),r=i.name==="nLambda"||i.name==="lambdaMinRatio";return o===
""||o===i.usual||r&&!n?[]:i.kind==="switch"?[i.flag]:oi(i.flag,i.kind==="choice"?St(o):o)}).concat(e.flatMap(([,i])=>oi("--exclude",en(i))))}function Dc(t,e){let n=e.tokenRequired?["-H","Authorization\
: Bearer TOKEN"]:[],s=new URL("v1/fits",location.href).href;return["curl",...n,"-d",`@${t}`,s].map(Oc).join(" ")}function bh({dataset:t,outline:e}){if(t)return["--dataset",t.id];let n=e?.labelName?[e.labelName]:e?.responseNames??["COLUMN"],s=e?.offsetNames.length?oi("--offset",en(e.offsetNames)):[];return["DATA",
...oi("--target",en(n)),...s]}function vh(t,e,n){let s=Nc(t.options),i=s?uo([...bh(t),...s],e,n):Dc("request.json",n),o=f("p",{class:"problem",role:"alert"}),r=f("pre",{class:"command"},i),a=f("div",{
class:"tools"});if(navigator.clipboard&&a.append(Jt("Copy",o,"Not copied",()=>navigator.clipboard.writeText(i))),!s){let c={datasetId:t.dataset?.id??"DATASET",options:t.options};a.append(fe("Download \
request.json",()=>Ot(new Blob([JSON.stringify(c)]),"request",".json")))}if(!t.dataset){let c=s?"Put its file in place of DATA, and add any weights.":"Upload it, and put its id in place of DATASET.";a.
append(f("span",{class:"note"},`The data is not stored here. ${c}`))}return[f("h3",{},"A command that repeats it"),r,a,o]}function Rc(t,e,n,s){let{dataset:i,options:o}=e,r=(g,b,S=!1)=>f("div",{class:S?
"usual":""},f("dt",{},g),f("dd",{},b)),a=Ki(o).toSorted((g,b)=>Number(g.usual)-Number(b.usual)),c=`#/new?dataset=${t.datasetId}&${t.recordless?"model":"fit"}=${t.id}`,d=i&&s.mayWrite?f("a",{class:"but\
ton",href:c},"Fit again with changes"):"",p=i?`${i.name||i.id}: ${Xt(i)}. `:"";return[f("div",{class:"title"},f("h2",{},"Options"),f("span",{class:"actions"},d)),f("p",{class:"note"},`${p}${t.datasetId?
"Submitted":"Imported"} on ${fs(t.createTime)}. Options that are not the default are in bold.`),f("dl",{class:"options"},...a.map(({label:g,text:b,usual:S})=>r(g,b,S))),...vh(e,n,s)]}var Dr=15,Rr=100;function Ic(t){return t.slice(0,Rr).map(e=>f("td",{class:"number"},Ws(e)))}var fo=class{element;table=f("table",{class:"features"});note=f("p",{class:"note"});pager=new hn("Pages of f\
eatures",e=>{this.page+=e,this.draw()});page=0;solution;matches=[];constructor(e){let n="Coefficients of the selected features",s=f("div",{class:"title"},this.note,this.pager.element);this.element=f("\
div",{},xt(n,this.table),s),this.table.addEventListener("mouseover",({target:i})=>{let o=i.closest("tr")?.dataset.feature;e(o===void 0?void 0:Number(o))}),this.table.addEventListener("mouseleave",()=>e())}show(e,n,s){
this.solution=e,this.matches=n,this.page=s?0:Math.min(this.page,Math.ceil(n.length/Dr)-1),this.page=Math.max(0,this.page),this.draw()}row({feature:e,name:n,strength:s,coefficients:i}){let o=f("span",{
class:"bar"});return o.style.width=`${5*s/(this.solution?.selected[0]?.strength||1)}em`,f("tr",{"data-feature":e},f("th",{scope:"row",title:n},n),f("td",{class:"strength"},f("span",{},Ws(s)),o),...Ic(
i))}draw(){if(!this.solution)return;let{responseNames:e,intercept:n}=this.solution,s=this.page*Dr,i=this.matches.slice(s,s+Dr),o=[f("th",{},"Feature"),f("th",{},"Strength"),...e.slice(0,Rr).map(a=>f("\
th",{class:"number",title:a},a))],r=[f("th",{scope:"row"},"(intercept)"),f("td")];this.table.replaceChildren(f("thead",{},f("tr",{},...o)),f("tbody",{},...i.map(a=>this.row(a))),f("tfoot",{},f("tr",{},
...r,...Ic(n)))),ee(this.note,"Coefficients are on the data\u2019s own scale. Strength is their norm times the feature\u2019s standard deviation.",e.length>Rr?" The CSV file has the remaining response\
s.":""),this.pager.showRange(s,i.length,this.matches.length)}};var Hc=100,ho=class{constructor(e,n,s){this.job=e;this.signal=n;this.onPoint=s;this.heatMap=new no(e.name||e.id,n),this.table=new fo(s),this.search.addEventListener("input",()=>this.draw(!0));let i=fe(
"Download CSV",()=>{this.solution&&Ot(Tl(this.solution),e.name||e.id,"-coefficients.csv")}),o=f("span",{class:"actions"},this.search,i),r=f("div",{class:"title"},this.title,o);this.element=f("section",
{class:"selection"},r,this.remark,this.heatMap.element,this.table.element)}job;signal;onPoint;element;title=f("h2",{},"Selected features");search=f("input",{type:"search",placeholder:"Search features",
"aria-label":"Search features"});remark=f("p",{class:"note",role:"status"});heatMap;table;wanted={index:-1,gamma:1};loading=!1;named;solution;show(e,n){e===this.wanted.index&&n===this.wanted.gamma||(this.
wanted={index:e,gamma:n},this.named?.point.index===e?this.draw(!1):this.loading||this.load())}async load(){for(this.loading=!0;this.named?.point.index!==this.wanted.index&&!this.signal.aborted;){let e=`${Ui(
this.job,"readPoint")}?index=${this.wanted.index}`;try{this.named=await Fe(e,this.signal),this.draw(!1),await cs(Hc)}catch(n){n instanceof $t&&ee(this.remark,tn(n.message)),await cs(10*Hc)}}this.loading=
!1}draw(e){if(!this.named)return;let n=zi(this.named,this.wanted.gamma),{point:s,gamma:i,selected:o}=n;this.solution=n;let r=this.search.value.trim().toLowerCase(),a=o.filter(({name:g})=>g.toLowerCase().
includes(r)),c=i<1?`, \u03B3 = ${i}`:"",d=`\u03BB = ${Z(s.lambda)}${c}`;ee(this.title,`${ae(o.length,"selected feature")} at ${d}`);let p=[i===this.wanted.gamma?"":"This point has no unpenalised refit\
, so \u03B3 is 1.",r?`${re(a.length)} of them ${a.length===1?"matches":"match"}.`:""];ee(this.remark,p.join(" ").trim()),this.heatMap.show(n.responseNames,a),this.table.show(n,a,e),e&&this.onPoint(r?a[0]?.
feature:void 0)}};var wh=80;function yh(t,e){let n=()=>new Promise(requestAnimationFrame),s=Promise.resolve(),i=!1;return()=>{i||(i=!0,s=s.then(async()=>{await n(),i=!1,t.aborted||e(),await n(),await cs(wh)}))}}async function Sh(t,e,n){
let s=t==="fits"?await fn(Ae(t,e),n):void 0,i=s?void 0:await fn(Ae("models",e),n),o=s??(i&&Wi(i));if(!o)throw new Error(`there is no fit or model with the id or name \u201C${e}\u201D`);return o}async function Vc(t,e,n,s,i,o){
let r=new ao(await Sh(e,n,o)),{id:a,name:c,recordless:d,datasetId:p}=r.job,g=()=>Fe(Ae("models",a,"readOutline"),o),b=r.job.model&&await g();r.crossValidation=b?.crossValidation,d&&(r.job.plannedFolds=
b?.crossValidation?.folds??0,r.job.tolerance=Number(b?.options?.tolerance)||r.job.tolerance);let{plannedFolds:S}=r.job;document.title=`${c||a} \xB7 grouppath`;let T=new eo(r,i),A=new co(r,s,o,q),F={path:r,
signal:o,onPick:B=>A.pickPoint(B)},U=new Xi(F),x=S>0?[U.chart,oc(F)]:[U.chart],_=[wc(F),yc(F),Sc(F)],C=[...x,..._],M=new ho(r.job,o,B=>U.highlight(B)),y=f("p",{class:"empty"}),$=f("div",{class:"cards"}),
D=f("section",{class:"part"}),H=[],V=f("div",{hidden:""},f("div",{class:"charts large"},...x.map(B=>B.element)),f("div",{class:"charts small"},..._.map(B=>B.element)),A.element,$,M.element);t.append(T.
element,y,V,D);let k=()=>r.job.model?.lambdaMin!==void 0&&!r.crossValidation;function q(){let{index:B,gamma:W}=A;A.draw();for(let oe of C)oe.mark(B);let De=r.points[B],Se=De?.relaxation==="RELAXATION_\
FITTED"?W:1;for(let oe of H)oe.moveTo({lambda:De?.lambda??0,gamma:Se});let ie=r.points.length>=r.job.solvedPoints&&!k();ie&&!$.firstChild&&$.append(...H.map(oe=>oe.element)),ie&&M.show(B,W)}let z=yh(o,
()=>{T.draw(),V.hidden=r.points.length===0,y.hidden=!V.hidden;let B=it(r.job)&&r.job.solvedPoints===0;if(ee(y,B?"The fit ended before its first point.":"Waiting for the first point\u2026"),!V.hidden){
for(let W of C)W.draw();q()}});matchMedia("(prefers-color-scheme: dark)").addEventListener("change",z,{signal:o});async function K(){let[B,W,De]=await Promise.all([b?b.options??{}:Fe(Ae("fits",a,"read\
Options"),o),p?fn(Ae("datasets",p),o):void 0,Fe("v1/load",o)]);D.append(...Rc(r.job,{options:B,dataset:W,outline:b},De,i))}async function G(){await vc(Ui(r.job,"watchStrengths"),o,B=>{B.job&&!d&&r.setJob(
B.job),B.fold&&(r.job.solvedFolds=B.fold.solvedFolds),B.point&&B.strengths&&r.add(B.point,B.strengths),z()}),r.job.model&&(b??=await g(),r.crossValidation=b.crossValidation,H=[$c(r.job,o),_c(r.job,b.responseNames,
o)],z())}await Promise.all([K(),G()])}var Ir=20,xh=new Intl.Collator(void 0,{numeric:!0}),$s=class{constructor(e,n,s,i=()=>{}){this.columns=n;this.words=s;this.onView=i;let o=`Search ${e}`;this.search=f("input",{type:"search",placeholder:o,
"aria-label":o}),this.search.addEventListener("input",()=>this.turnTo(0)),this.pager=new hn(`Pages of ${e}`,c=>this.turnTo(this.page+c)),this.headings=n.map(c=>{let{heading:d,style:p,key:g}=c,b=p.includes(
"bare")?f("span",{class:"unseen"},d):d;return f("th",{class:p},g?fe(d,()=>this.sort(c)):b)});let r=f("thead",{},f("tr",{},...this.headings)),a=f("table",{class:"list"},r,this.body);this.element=f("div",
{},a,this.nothing,this.pager.element)}columns;words;onView;search;element;visible=[];sortedBy;descending=!1;items=[];page=0;headings;body=f("tbody");nothing=f("p",{class:"note",role:"status"});pager;show(e){
this.items=e,this.draw()}sort(e){this.descending=e===this.sortedBy?!this.descending:!!e.descending,this.sortedBy=e;let n=this.descending?"descending":"ascending";this.headings.forEach((s,i)=>{s.ariaSort=
this.columns[i]===e?n:null}),this.turnTo(0)}turnTo(e){this.page=e,this.draw(),this.onView()}matches(){let e=this.search.value.toLowerCase().split(/\s+/).filter(Boolean),n=this.items.filter(o=>{let r=e.
length?this.words(o).toLowerCase():"";return e.every(a=>r.includes(a))}),s=this.sortedBy?.key;if(!s)return n;let i=n.map(o=>({item:o,by:s(o)}));return i.sort(({by:o},{by:r})=>{if(o===void 0||r===void 0)
return+(o===void 0)-+(r===void 0);let a=typeof o=="number"?o-Number(r):xh.compare(o,`${r}`);return this.descending?-a:a}),i.map(({item:o})=>o)}draw(){let e=this.matches();this.page=Math.max(0,Math.min(
this.page,Math.ceil(e.length/Ir)-1));let n=this.page*Ir;this.visible=e.slice(n,n+Ir),this.drawRows(),ee(this.nothing,e.length===0&&this.items.length>0?"Nothing matches.":""),this.pager.showRange(n,this.
visible.length,e.length)}drawRows(){let{body:e,visible:n,columns:s}=this,i=new Set(n.map(({id:r})=>r));for(let r of[...e.rows])i.has(r.dataset.id??"")||r.remove();let o=new Map([...e.rows].map(r=>[r.dataset.
id,r]));n.forEach((r,a)=>{let c=o.get(r.id)??f("tr",{"data-id":r.id},...s.map(({style:d})=>f("td",{class:d})));e.rows[a]!==c&&e.insertBefore(c,e.rows[a]??null);for(let[d,p]of[...c.cells].entries())ee(
p,...s[d]?.cell(r)??[])})}},_s=class{rung=!1;resume=()=>{};ring(){this.rung=!0,this.resume()}async wait(e){this.rung||await new Promise(n=>{this.resume=n,setTimeout(n,e)}),this.rung=!1}};var Eh=2e3,Th=20,zc=[{heading:"Name",style:"name",cell:t=>[t.name||t.id,f("small",{class:"brief"},Xt(t))],key:({name:t,id:e})=>t||e},{heading:"Size",style:"detail",cell:t=>[Xt(t)+(t.sparse?", sparse":
"")],key:({rows:t,features:e})=>t*e,descending:!0},{heading:"Kept",style:"detail",cell:({temporary:t})=>[t?"while a model uses it":"until it is deleted"]},{heading:"Stored",style:"detail number",cell:({
sizeBytes:t})=>[ds(Number(t))],key:({sizeBytes:t})=>Number(t),descending:!0},{heading:"Uploaded",style:"detail number",cell:({createTime:t})=>[fs(t)],key:({createTime:t})=>Date.parse(t),descending:!0}];
async function Wc(t,e,n){document.title="Data sets \xB7 grouppath";let s=new bn("datasets",Th),i=new _s,o=f("p",{class:"problem",role:"alert"}),r=async({id:b,name:S})=>{confirm(`Delete the data set \u201C${S||
b}\u201D? Its models stay, but can no longer be fitted again.`)&&(await Qe(Ae("datasets",b),{method:"DELETE"}),d.search.focus(),s.forget(),i.ring())},a={heading:"Actions",style:"bare number row-action\
s",cell:b=>[f("a",{class:"button",href:`#/new?dataset=${b.id}`},"New fit"),Jt("Delete",o,"Not deleted",()=>r(b))]},c=e.mayWrite?[...zc,a]:zc,d=new $s("data sets",c,({name:b,id:S})=>`${b} ${S}`),p=f("p",
{class:"empty",hidden:""},"No data sets yet. A new fit stores its table here."),g=f("div",{class:"title toolbar"},d.search);for(t.append(f("div",{class:"title"},f("h1",{},"Data sets")),g,o,d.element,p);;)
await s.refresh(n),d.show(s.items),p.hidden=s.items.length>0,d.element.hidden=g.hidden=!p.hidden,await i.wait(Eh)}var Mh=800;function Ah({model:t}){if(!t?.unconvergedPoints&&!t?.warnings.length)return"";let e=t.unconvergedPoints?`${re(t.unconvergedPoints)} unconverged`:ae(t.warnings.length,"warning");return f("sp\
an",{class:"remark"},e)}function Hr({model:t,dataset:e}){let n=t??e;return n?[n.rows,n.features,n.responses]:[]}function mo({dataset:t,datasetId:e}){return t?t.name||t.id:e?"(not stored)":"(imported)"}
function Uc({startTime:t,endTime:e}){return t&&e?(Date.parse(e)-Date.parse(t))/1e3:void 0}function Vr(t,e=""){return f("small",{class:e},t)}var Bc={heading:"Held-out error",style:"number",cell:({score:t})=>t?
[Z(Number(t.error)),Vr(vn(t.measure))]:[],key:({score:t})=>Number.isFinite(t?.error)?t?.error:void 0},Lh=[{heading:"Name",style:"name",cell:t=>[f("a",{href:Ms(t)},t.name||t.id),Vr(St(t.family),"detail"),
Vr(mo(t),"brief")],key:({name:t,id:e})=>t||e},{heading:"State",style:"status",cell:t=>[Gi(t),it(t)?Ah(t):ji(t)],key:({state:t})=>t},{heading:"Data",style:"name detail",cell:t=>[mo(t)],key:mo},{heading:"\
Rows \xD7 features \xD7 responses",style:"detail number",cell:t=>[Hr(t).map(re).join(" \xD7 ")],key:t=>Hr(t).length?Hr(t).reduce((e,n)=>e*n):void 0,descending:!0},Bc,{heading:"Submitted",style:"detail\
 number",cell:({createTime:t})=>[fs(t)],key:({createTime:t})=>Date.parse(t),descending:!0},{heading:"Took",style:"detail number",cell:t=>[yi(Uc(t))],key:Uc,descending:!0}];function Ch(t){let e=(n,s)=>f(
"div",{},f("dt",{},n),f("dd",{},s));return[e("Workers of this replica",`${t.busyWorkers} of ${t.workers} busy`),e("Queue of all tenants",`${re(t.queuedFits)} waiting`),e("Replica",t.ready?"ready":"not\
 ready")]}function Ph(t,e){let n="data.csv --target COLUMN --cv 5 --name first".split(" "),s=f("a",{class:"button primary",href:"#/new"},"Start from a table");return[f("h2",{},"No fits yet"),e.mayWrite?
f("p",{},s):"",f("p",{},"A fit that is started in a terminal appears here too:"),f("pre",{},uo(n,t,e))]}var zr=class{constructor(e,n){this.access=e;this.signal=n;this.catalogue=new Ji(n);let s={heading:"\
Choose",style:"bare choose",cell:a=>[this.box(a)]},i=a=>[a.name,a.id,mo(a),St(a.state),St(a.family)].join(" ");this.table=new $s("fits",[s,...Lh],i,()=>this.alarm.ring()),this.table.element.hidden=!0,
this.remove.hidden=!e.mayWrite,this.tools=f("span",{class:"tools",hidden:""},this.table.search,this.compare,this.remove,this.count);let o=f("a",{class:"button primary",href:"#/new"},"New fit"),r=e.mayWrite?
f("span",{class:"actions"},...this.importer(),o):"";this.element=f("div",{},f("div",{class:"title"},f("h1",{},"Fits"),this.load),f("div",{class:"title toolbar"},this.tools,r),this.problem,this.table.element,
this.empty)}access;signal;element;catalogue;alarm=new _s;chosen=new Set;entries=[];table;load=f("dl",{class:"gauges load"});problem=f("p",{class:"problem",role:"alert"});empty=f("section",{class:"empt\
y",hidden:""});compare=fe("Compare",()=>this.openComparison());remove=Jt("Delete",this.problem,"Not deleted",()=>this.deleteChosen());count=f("span",{class:"note",role:"status"});tools;async run(){let{
catalogue:e,table:n,signal:s}=this;for(;;){let[i]=await Promise.all([Fe("v1/load",s),e.refresh(n.visible)]);ee(this.load,...Ch(i)),ee(this.empty,...Ph(i,this.access));do this.draw();while(await e.score(
n.sortedBy===Bc?this.entries:n.visible));await this.alarm.wait(Mh)}}draw(){this.entries=this.catalogue.entries(),this.table.show(this.entries),this.empty.hidden=this.entries.length>0,this.table.element.
hidden=this.tools.hidden=this.entries.length===0,this.drawChoice()}chosenEntries(){return this.entries.filter(({id:e})=>this.chosen.has(e))}drawChoice(){let e=this.chosenEntries().length;this.compare.
disabled=e<2,this.remove.disabled=e===0,ee(this.count,e?`${re(e)} chosen`:"")}box({id:e,name:n}){let s=f("input",{type:"checkbox","aria-label":`Choose ${n||e}`});return s.checked=this.chosen.has(e),s.
addEventListener("change",()=>{s.checked?this.chosen.add(e):this.chosen.delete(e),this.drawChoice()}),s}openComparison(){let e=this.chosenEntries().reverse(),n=e.find(({model:s})=>!s);n?ee(this.problem,
`\u201C${n.name||n.id}\u201D has no model to compare.`):e.length>ti?ee(this.problem,`At most ${ti} fits can be compared at once.`):location.hash=`#/compare?models=${e.map(({id:s})=>s)}`}async deleteChosen(){
let e=this.chosenEntries(),[n]=e,s=e.length===1?`\u201C${n?.name||n?.id}\u201D`:`${e.length} fits`;if(confirm(`Delete ${s}, with any model? This cannot be undone.`))try{for(let i of e)await Bi(i);this.
table.search.focus()}finally{this.catalogue.forget(),this.alarm.ring()}}importer(){let e=f("input",{type:"file",accept:".json,.gz",hidden:""}),n=fe("Import a model",()=>e.click());return e.addEventListener(
"change",async()=>{let s=e.files?.[0];e.value="",n.ariaBusy="true";try{let i=await(await Qe("v1/models:import",{method:"POST",body:s})).json();this.signal.aborted||(location.hash=`#/models/${i.id}`)}catch(i){
ee(this.problem,`Not imported: ${i.message}.`)}n.ariaBusy=null}),[e,n]}};function Gc(t,e,n){let s=new zr(e,n);return t.append(s.element),s.run()}var po=8,jc=60,ri=class{constructor(e){this.spec=e;let n=`Search the columns for: ${e.label}`;this.input=f("input",{type:"search",placeholder:"Search columns","aria-label":n}),this.input.setAttribute(
"aria-describedby",this.problem.id),this.input.addEventListener("input",()=>this.draw()),this.input.addEventListener("keydown",r=>r.key==="Enter"&&r.preventDefault());let s=f("div",{class:"tools"},this.
input,this.all,this.none,this.summary),i=f("legend",{},e.label),o=f("p",{class:"note"},e.hint??"");this.element=f("fieldset",{},i,o,s,this.list,this.problem)}spec;element;problem=Hn();input;list=f("di\
v",{class:"choices"});summary=f("span",{class:"note",role:"status"});all=fe("Choose all matches",()=>this.choose(this.matches()));none=fe("Clear",()=>this.choose([],!0));columns=[];chosen=new Set;get names(){
return this.columns.flatMap(({name:e})=>this.chosen.has(e)?[e]:[])}get value(){return en(this.names)}adopt(e){this.chosen.add(e),this.draw()}show(e){this.columns=e,this.draw()}choose(e,n=!1){n&&(this.
chosen=new Set);for(let{name:s}of e)this.chosen.add(s);this.draw(),this.input.focus()}matches(){let e=this.input.value.trim().toLowerCase();return this.columns.filter(({name:n})=>n.toLowerCase().includes(
e))}offered(){let{columns:e,chosen:n}=this;if(this.input.value.trim())return this.matches().slice(0,jc);if(e.length<=3*po)return e;let s=new Set([...e.slice(0,po),...e.slice(-po),...e.filter(({text:i})=>i).
slice(0,po),...e.filter(({name:i})=>n.has(i)).slice(0,jc)]);return e.filter(i=>s.has(i))}choice({name:e,text:n}){let s=f("input",{type:"checkbox","aria-label":e});return s.checked=this.chosen.has(e),s.
addEventListener("change",()=>{s.checked?this.chosen.add(e):this.chosen.delete(e),this.summarise()}),f("label",{title:e},s,f("span",{},e),n?f("small",{},"text"):"")}draw(){this.list.replaceChildren(...this.
offered().map(e=>this.choice(e))),this.summarise()}summarise(){let[e,n,s]=[this.list.children.length,this.matches().length,this.names.length],i=e<n?` Showing ${re(e)} of ${re(n)}: search for the other\
s.`:"";ee(this.summary,`${ae(s,"column")} chosen.${n?i:" None matches."}`),this.all.hidden=!this.input.value.trim()||n<2,this.none.hidden=s<2}};var kh="10",$h=/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;function _h({name:t,kind:e},n){let s=i=>{let o=$h.test(i)?Number(i):Number.NaN;if(e!=="whole"&&Number.isFinite(o)||Number.isInteger(o)&&Math.abs(
o)<2147483648&&o>=0)return o;throw new Cs(t,`\u201C${i}\u201D is not a ${e==="whole"?"count, such as 10":"number, such as 0.5"}`)};return e==="numbers"?n.split(/[,\s]+/).filter(Boolean).map(s):e==="sw\
itch"?n==="true":e==="choice"?n:s(n)}function Fh(t,e){let n=Object.fromEntries(Dn({...e,crossValidation:{}})),s=Object.fromEntries(Dn({crossValidation:e.crossValidation}));for(let i of on){let o=t.named(
i.name)?.value;o&&((i.ofFolds?s:n)[i.name]=_h(i,o))}return s.folds&&delete s.foldIds,s.folds||s.foldIds?{...n,crossValidation:s}:n}function go(t,...e){return f("section",{class:"step"},f("h2",{},t),...e)}
var bo=class{drop;transfer;view=f("div");preview;constructor(e,n,s,i){this.drop=new ks(e,n,i),this.transfer=new Wn(s)}get parts(){return[this.drop.element,this.transfer.element,this.view]}async read(e,n){
this.preview=void 0,this.view.replaceChildren(),this.transfer.stop();let s=this.drop.file&&await this.transfer.post(`v1/tables:preview?${e}`,this.drop.file);s&&(this.preview=await Ls(s.body),this.view.
replaceChildren(...io(s.notes,n),...Pc(this.preview)))}},Wr=class{constructor(e,n,s){this.signal=e;this.stored=n;this.inherited=s;let i="Drop a file here, or choose one: CSV or other text, Matrix Mark\
et, svmlight or .npy.";this.x=new bo("Table",i,e,()=>this.readX()),this.y=new bo("Table of responses","Its rows are matched by name, or else by order.",e,()=>this.readY()),this.transfer=new Wn(e);let o=n?
[]:[...this.reading,...this.roles,this.target,this.exclude];this.form=new Ps([...o,this.name,...this.options]),this.options.forEach((r,a)=>{let c=r.spec.name==="folds"?kh:"";r.value=s?As(on[a],s):c});
for(let{input:r}of this.reading)r.addEventListener("change",()=>this.readX());this.element.addEventListener("submit",r=>{r.preventDefault(),this.submit()}),this.later.hidden=!n,this.later.append(n?"":
this.responseStep(),this.optionStep()),this.element.append(this.dataStep(),this.later)}signal;stored;inherited;element=f("form",{class:"new-fit",novalidate:""});reading=oo();roles=[new Mt(ro),new Mt(ii)];target=new ri(
{name:"target",label:"Columns to predict",kind:"names",hint:"One column of classes, or one or more columns of numbers."});exclude=new ri({name:"exclude",label:"Columns to leave out",kind:"names"});name=new Mt(
{name:"name",label:"Name of the fit",kind:"text"});options=on.map(e=>new Mt(e));form;x;y;transfer;problem=Hn();start=f("button",{type:"submit",class:"primary"},"Start the fit");later=f("div");sent;dataStep(){
let{stored:e,x:n,reading:s}=this;return e?go("Data",f("p",{},f("strong",{},e.name||e.id),`: ${Xt(e)}`)):go("Data",...n.parts,zn("How to read it",Vn(s)))}responseStep(){let e=fe("Use only the first tab\
le",()=>{this.y.drop.set(void 0),this.readY()}),n=zn("The responses are in another file",...this.y.parts,e),s=zn("Weights, offsets and columns to leave out",Vn(this.roles),this.exclude.element);return go(
"Responses",this.target.element,n,s)}optionStep(){let e=s=>this.options.filter((i,o)=>!!on[o]?.common===s),n=Dn(this.inherited??{}).map(([s])=>s);return go("Options",Vn([this.name,...e(!0)]),zn("More \
options",Vn(e(!1))),n.length?f("p",{class:"note"},`Kept from the earlier fit: ${n.join(", ")}.`):"",f("div",{class:"tools finish"},this.start,this.transfer.element),this.problem)}async readX(){let{x:e,
name:n}=this;n.input.setAttribute("placeholder",this.stem()),await this.read(e,this.reading.map(({spec:s})=>s.name),()=>this.readX()),e.preview&&(this.later.hidden=!1),e.preview?.candidates.length===0&&
this.y.view.closest("details")?.setAttribute("open","")}readY(){return this.read(this.y,["decimal","encoding","header"],()=>this.readY())}async read(e,n,s){this.form.clearProblems();try{await e.read(this.
form.query(n),this.form)}catch(i){this.form.refuse(i,e.drop.problem,s)}this.target.show((this.y.drop.file?this.y:this.x).preview?.candidates??[]),this.exclude.show(this.x.preview?.sparse?[]:this.x.preview?.
candidates??[])}stem(){return this.x.drop.file?.name.replace(/(\.\w{1,8})?(\.gz)?$/,"")??""}async dataset(){if(this.stored)return{id:this.stored.id,warnings:[]};let[e,n]=[this.x.drop.file,this.y.drop.
file];if(!e)return;if(!this.target.value)throw new Cs("target","choose at least one column to predict");let s=[...this.reading,...this.roles,this.target,this.exclude],i=this.form.query([...s.map(({spec:c})=>c.
name),"family"]);if(i.set("name",[...e.name].slice(0,64).join("")),i.set("temporary","true"),this.sent?.query===`${i}`&&this.sent.files[0]===e&&this.sent.files[1]===n)return this.sent;let o=new FormData;
o.set("x",e),n&&o.set("y",n);let r=await this.transfer.post(`v1/datasets?${i}`,o);if(!r)return;let{id:a}=await Ls(r.body);return this.sent={files:[e,n],query:`${i}`,id:a,warnings:Fr(r.notes,this.form)},
this.sent}async submit(){if(!this.start.ariaBusy){this.start.ariaBusy="true",this.form.clearProblems();try{let e=Fh(this.form,this.inherited??{}),n=await this.dataset();if(!n)return;let s={datasetId:n.
id,name:this.name.value||this.stem(),options:e},r=await(await Qe("v1/fits",{method:"POST",headers:{"Content-Type":"application/json"},body:JSON.stringify(s)})).json();Ec(r.id,n.warnings),this.signal.aborted||
(location.hash=Ms(r))}catch(e){this.form.refuse(e,this.problem,()=>this.submit())}finally{this.start.ariaBusy=null}}}};async function Jc(t,e,n,s){if(!n.mayWrite)throw new Error("your token is read-onl\
y, so it cannot start a fit");document.title="New fit \xB7 grouppath";let[i,o,r]=["dataset","fit","model"].map(d=>e.get(d)),a=i?await Fe(Ae("datasets",i),s):void 0,c;o&&(c=await Fe(Ae("fits",o,"readOp\
tions"),s)),r&&(c=(await Fe(Ae("models",r,"readOutline"),s)).options),t.append(f("div",{class:"title"},f("h1",{},"New fit")),new Wr(s,a,c).element)}async function Oh(t){return/^[!-~]+$/.test(t)?(await(await Qe("v1/access",{headers:{Authorization:`Bearer ${t}`}})).json()).tenant!=="":!1}function Kc(t,e){let n=f("input",{type:"password",required:"",
autocomplete:"current-password"}),s=f("input",{type:"checkbox"}),i=f("p",{class:"problem",role:"alert"});t&&(i.textContent="Your token is no longer valid.");let o=f("form",{class:"sign-in"},f("h1",{},
"Sign in"),f("p",{},"Use a token from ",f("code",{},"grouppath token"),"."),f("input",{autocomplete:"username",value:"grouppath",hidden:""}),f("label",{class:"field"},"Token",n),f("label",{},s," Stay \
signed in on this browser"),f("button",{type:"submit",class:"primary"},"Sign in"),i);return o.addEventListener("submit",async r=>{r.preventDefault();let a=n.value.trim();try{if(await Oh(a))return Sl(a,
s.checked),e();i.textContent="The token is not valid."}catch{i.textContent="The server does not answer. Try again."}n.select()}),o}var qc=f("span",{class:"trouble",role:"status"}),Br=f("span",{class:"account"}),Yc=[f("a",{href:"#/"},"Fits"),f("a",{href:"#/data"},"Data sets")],Ur=f("nav",{"aria-label":"Sections"},...Yc),Ht=f("main",
{tabindex:-1}),vo=new AbortController;function Nh(){vi(),li()}async function Dh(t){let e=await Fe("v1/access",t);if(!e.tenant){Ur.hidden=!0;let r=as()!==null;vi(),Ht.append(Kc(r,li)),Ht.querySelector(
"input")?.focus();return}if(e.tokenRequired){let r=e.mayWrite?"":" (read only)";Br.append(e.tenant+r,fe("Sign out",Nh))}Ur.hidden=!1;let[,n,s,i]=/^#\/(\w*)(?:\/([^?]+))?(\?.*)?$/.exec(location.hash)??
[],o=new URLSearchParams(i);return Yc.forEach((r,a)=>{r.ariaCurrent=a===+(n==="data")?"true":null}),s&&(n==="fits"||n==="models")?Vc(Ht,n,decodeURIComponent(s),o,e,t):n==="new"?Jc(Ht,o,e,t):n==="compa\
re"?hc(Ht,o,t):n==="data"?Wc(Ht,e,t):Gc(Ht,e,t)}async function li(){vo.abort(),vo=new AbortController;let{signal:t}=vo;document.title="grouppath",Br.replaceChildren(),Ht.replaceChildren(),scrollTo(0,0),
Ht.focus({preventScroll:!0});try{await Dh(t)}catch(e){if(t.aborted)return;vo.abort(),_t.onTrouble("");let n=e instanceof Error?e.message:`${e}`;Ht.replaceChildren(f("p",{class:"notice error",role:"ale\
rt"},tn(n)),f("a",{href:"#/"},"See all fits"))}}_t.onTrouble=t=>ee(qc,t&&`Reconnecting: ${t}`);_t.onUnauthenticated=li;var Rh=f("img",{src:"icon.svg",alt:""}),Ih=f("a",{class:"home",href:"#/"},Rh,"gro\
uppath");document.body.append(f("header",{class:"top"},Ih,Ur,qc,Br),Ht);for(let t of["dragover","drop"])addEventListener(t,e=>e.preventDefault());addEventListener("hashchange",li);li();})();
